// Boost Graph's Dijkstra as a peer. src/peers/process.rs describes what it reads and prints.
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <sstream>
#include <vector>

using Words = std::vector<std::uint32_t>;
struct Road {
  std::uint32_t weight;
};
using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Road,
                                                 boost::no_property, std::uint32_t, std::uint32_t>;

static Words read_words(std::istream& file, std::size_t count) {
  Words words(count);
  file.read(reinterpret_cast<char*>(words.data()), count * sizeof(std::uint32_t));
  return words;
}

static Graph read_graph(const char* path) {
  std::ifstream file(path, std::ios::binary);
  Words counts = read_words(file, 2), offsets = read_words(file, counts[0] + 1);
  Words heads = read_words(file, counts[1]), weights = read_words(file, counts[1]);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  std::vector<Road> roads;
  for (std::uint32_t tail = 0; tail < counts[0]; tail++) {
    for (std::uint32_t slot = offsets[tail]; slot < offsets[tail + 1]; slot++) {
      ends.emplace_back(tail, heads[slot]);
      roads.push_back({weights[slot]});
    }
  }
  return Graph(boost::edges_are_sorted, ends.begin(), ends.end(), roads.begin(), counts[0]);
}

static Words read_line_of_words() {
  std::string line;
  std::getline(std::cin, line);
  std::istringstream text(line);
  return Words(std::istream_iterator<std::uint32_t>(text), {});
}

int main(int, char** arguments) {
  Graph graph = read_graph(arguments[1]);
  Words costs(num_vertices(graph));
  std::cout << "ready" << std::endl;
  for (Words sources; !(sources = read_line_of_words()).empty();) {
    std::vector<std::uint64_t> totals;
    auto began = std::chrono::steady_clock::now();
    for (std::uint32_t source : sources) {
      boost::dijkstra_shortest_paths_no_color_map(
          graph, source, boost::distance_map(costs.data()).weight_map(get(&Road::weight, graph)));
      std::uint64_t total = 0;
      for (std::uint32_t cost : costs) total += cost == UINT32_MAX ? 0 : cost;
      totals.push_back(total);
    }
    std::cout << std::chrono::nanoseconds(std::chrono::steady_clock::now() - began).count();
    for (std::uint64_t total : totals) std::cout << ' ' << total;
    std::cout << std::endl;
  }
}
