// matrix GRAPH [BACKEND]: prints the costs between all the vertices of a graph file.

#include <cmath>
#include <iostream>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <string>
#include <vector>

#include <minplus.h>

namespace {

using Network = std::unique_ptr<minplus_network, decltype(&minplus_network_free)>;

void check(minplus_status status) {
    if (status < 0) throw std::runtime_error(minplus_network_error());
}

Network read_network(const char *path, const char *backend) {
    minplus_options options = MINPLUS_OPTIONS_INIT;
    options.backend = backend;
    minplus_network *network;
    check(minplus_network_from_file(path, &options, &network));
    return Network(network, minplus_network_free);
}

std::string name_of(const Network &network, uint32_t vertex) {
    size_t length = 0;
    minplus_network_name(network.get(), vertex, nullptr, 0, &length); // Asks only for its length.
    std::vector<char> name(length + 1);
    check(minplus_network_name(network.get(), vertex, name.data(), name.size(), &length));
    return name.data();
}

void print_matrix(const Network &network) {
    size_t count, edges;
    check(minplus_network_counts(network.get(), &count, &edges));
    std::vector<uint32_t> all(count);
    std::iota(all.begin(), all.end(), 0);
    std::vector<double> costs(count * count);
    check(minplus_network_matrix(network.get(), all.data(), count, all.data(), count, INFINITY,
                                 costs.data(), costs.size()));

    std::cout.precision(15);
    std::cout << "source";
    for (uint32_t target : all) std::cout << ',' << name_of(network, target);
    for (uint32_t source : all) {
        std::cout << '\n' << name_of(network, source);
        for (uint32_t target : all) std::cout << ',' << costs[source * count + target];
    }
    std::cout << '\n';
}

} // namespace

int main(int argc, char **argv) try {
    if (argc < 2) throw std::runtime_error("usage: matrix GRAPH [BACKEND]");
    print_matrix(read_network(argv[1], argc > 2 ? argv[2] : nullptr));
} catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
