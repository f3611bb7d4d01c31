// The functions for hosts, under Valgrind. It runs in a folder with copies of some examples.

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "expect.h"

#define SAYS(words) EXPECT(strstr(minplus_network_error(), words) != NULL)

static const uint32_t tails[] = {0, 1, 0}, heads[] = {1, 2, 2}, all[] = {0, 1, 2, 3};
static const double weights[] = {0.1, 0.2, 0.9};
static const minplus_options defaults = MINPLUS_OPTIONS_INIT;

static minplus_status make(const minplus_options *options, minplus_network **network) {
    return minplus_network_from_edges(4, tails, heads, weights, 3, options, network);
}

static double cost_of(minplus_network *network, uint32_t source, uint32_t target) {
    double cost;
    OK(minplus_network_cost(network, source, target, &cost));
    return cost;
}

static void write_file(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    EXPECT(file && fputs(text, file) >= 0 && !fclose(file));
}

static void paths_and_matrices_are_exact(const char *backend) {
    minplus_options options = defaults;
    minplus_network *network;
    minplus_network_hop hops[2];
    size_t count;
    double costs[8];
    options.backend = backend, options.flags = MINPLUS_VERIFY, options.threads = 2;
    OK(make(&options, &network));
    OK(minplus_network_path(network, 0, 2, hops, 2, &count));
    EXPECT(count == 2 && hops[0].edge == 0 && hops[0].vertex == 1 && hops[0].cost == 0.1);
    EXPECT(hops[1].edge == 1 && hops[1].vertex == 2 && hops[1].cost == 0.3);
    OK(minplus_network_path(network, 3, 3, NULL, 0, &count));
    EXPECT(count == 0);
    GIVES(TOO_SMALL, minplus_network_path(network, 0, 2, hops, 1, &count));
    EXPECT(count == 2);
    GIVES(UNREACHABLE, minplus_network_path(network, 2, 0, hops, 2, &count));
    GIVES(UNREACHABLE, minplus_network_cost(network, 2, 0, costs));

    const double within[] = {0, 0.1, INFINITY, INFINITY, INFINITY, 0, 0.2, INFINITY};
    OK(minplus_network_matrix(network, all, 2, all, 4, 0.2, costs, 8));
    for (size_t at = 0; at < 8; at++) EXPECT(costs[at] == within[at]);
    OK(minplus_network_matrix(network, all, 2, NULL, 0, INFINITY, NULL, 0));
    OK(minplus_network_matrix(network, NULL, 0, all, 2, INFINITY, NULL, 0));
    OK(minplus_network_free(network));
}

static void new_weights_leave_the_old_network_as_it_was(void) {
    minplus_network *quiet, *rush_hour, *roadworks;
    OK(make(NULL, &quiet));
    OK(minplus_network_prepare(quiet));
    OK(minplus_network_with_weights(quiet, (double[]){8, 8, 9}, 3, &rush_hour));
    OK(minplus_network_without(rush_hour, (uint32_t[]){2}, 1, &roadworks));
    EXPECT(cost_of(quiet, 0, 2) == 0.3 && cost_of(rush_hour, 0, 2) == 9);
    OK(minplus_network_free(quiet));
    OK(minplus_network_free(rush_hour));
    EXPECT(cost_of(roadworks, 0, 2) == 16);
    OK(minplus_network_free(roadworks));
}

static void *serve(void *shared) {
    minplus_network *own;
    OK(minplus_network_clone(shared, &own));
    EXPECT(*minplus_network_error() == '\0');
    for (int round = 0; round < 20; round++) EXPECT(cost_of(own, 2, 0) == 0.3);
    OK(minplus_network_free(own));
    return NULL;
}

static void each_thread_has_a_clone_and_its_own_error(uint32_t flags) {
    minplus_options options = defaults;
    minplus_network *network;
    pthread_t threads[3];
    options.flags = flags;
    OK(make(&options, &network));
    GIVES(NULL_POINTER, minplus_network_prepare(NULL));
    for (int at = 0; at < 3; at++) EXPECT(pthread_create(&threads[at], NULL, serve, network) == 0);
    for (int at = 0; at < 3; at++) EXPECT(pthread_join(threads[at], NULL) == 0);
    SAYS("null");
    OK(minplus_network_free(network));
}

static void a_file_keeps_its_ids(void) {
    minplus_options options = defaults;
    minplus_network *town;
    uint32_t depot, quay;
    size_t vertices, edges, length;
    char name[5];
    GIVES(IO, minplus_network_from_file("missing.csv", NULL, &town));
    SAYS("missing.csv");
    options.weight_column = "hours";
    GIVES(INVALID_GRAPH, minplus_network_from_file("town.csv", &options, &town));
    SAYS("hours");
    options.format = "csv", options.weight_column = "minutes";
    options.source_column = "to", options.target_column = "from";
    OK(minplus_network_from_file("town.csv", &options, &town));
    OK(minplus_network_counts(town, &vertices, &edges));
    OK(minplus_network_vertex(town, "Depot", &depot));
    OK(minplus_network_vertex(town, "Quay", &quay));
    EXPECT(vertices == 9 && edges == 19 && cost_of(town, quay, depot) == 9.1);
    GIVES(UNKNOWN_VERTEX, minplus_network_vertex(town, "Qay", &quay));
    SAYS("Quay");
    GIVES(TOO_SMALL, minplus_network_name(town, quay, name, 4, &length));
    OK(minplus_network_name(town, quay, name, 5, &length));
    EXPECT(length == 4 && is_same(name, "Quay"));
    GIVES(UNKNOWN_VERTEX, minplus_network_name(town, 9, name, 5, &length));
    OK(minplus_network_free(town));
}

static void what_was_guessed_is_told(void) {
    minplus_options options = defaults;
    minplus_network *network;
    char text[200];
    size_t length;
    OK(minplus_network_from_file("village.osm", NULL, &network));
    GIVES(TOO_SMALL, minplus_network_notice(network, 0, NULL, 0, &length));
    OK(minplus_network_notice(network, 0, text, sizeof text, &length));
    EXPECT(length == strlen(text) && strstr(text, "for a car"));
    GIVES(END, minplus_network_notice(network, 1, text, sizeof text, &length));
    OK(minplus_network_free(network));

    write_file("two.csv", "from,to,km,minutes\na,b,2,3\n");
    GIVES(INVALID_GRAPH, minplus_network_from_file("two.csv", NULL, &network));
    options.flags = MINPLUS_UNWEIGHTED;
    OK(minplus_network_from_file("two.csv", &options, &network));
    EXPECT(cost_of(network, 0, 1) == 1);
    OK(minplus_network_free(network));
}

static void a_map_has_turn_rules_and_places(void) {
    minplus_options options = defaults;
    minplus_network *village;
    minplus_network_hop hops[4];
    uint32_t west, church, crossroads;
    size_t count;
    double metres;
    options.profile = "car";
    OK(minplus_network_from_file("village.osm", &options, &village));
    OK(minplus_network_vertex(village, "6", &church));
    OK(minplus_network_vertex(village, "2", &crossroads));
    OK(minplus_network_snap(village, -30.0203, 45.0002, &west, &metres));
    EXPECT(metres > 32 && metres < 33);
    OK(minplus_network_path(village, west, church, hops, 4, &count));
    EXPECT(hops[0].vertex != crossroads && hops[count - 1].vertex == church);
    GIVES(INVALID_ARGUMENT, minplus_network_snap(village, 0, NAN, &west, &metres));
    GIVES(NULL_POINTER, minplus_network_snap(village, -30, 45, &west, NULL));
    OK(minplus_network_free(village));

    options.profile = NULL, options.coordinates = "town-places.csv";
    OK(minplus_network_from_file("town.csv", &options, &village));
    OK(minplus_network_snap(village, -30.02, 45, &west, &metres));
    EXPECT(west == 0 && metres == 0);
    OK(minplus_network_free(village));
}

static void any_network_may_have_a_table_of_turns(void) {
    minplus_options options = defaults;
    minplus_network *network;
    uint32_t vertex;
    double metres;
    options.turns = "turns.csv";
    GIVES(IO, make(&options, &network));
    write_file("turns.csv", "from,via,to,penalty\n0,1,2,0.25\n");
    OK(make(&options, &network));
    EXPECT(cost_of(network, 0, 2) == 0.55 && cost_of(network, 1, 2) == 0.2);
    GIVES(INVALID_ARGUMENT, minplus_network_snap(network, -30, 45, &vertex, &metres));
    SAYS("no coordinates");
    OK(minplus_network_free(network));
}

static void options_can_grow_and_bad_ones_are_refused(void) {
    struct {
        minplus_options options;
        uint64_t later;
    } newer = {MINPLUS_OPTIONS_INIT, 0};
    minplus_network *network;
    newer.options.size = sizeof newer;
    OK(make(&newer.options, &network));
    OK(minplus_network_free(network));
    newer.later = 1;
    GIVES(UNSUPPORTED, make(&newer.options, &network));
    EXPECT(network == NULL);
#define WITH(...) make(&(minplus_options){.size = sizeof defaults, __VA_ARGS__}, &network)
    GIVES(INVALID_ARGUMENT, make(&(minplus_options){0}, &network));
    GIVES(INVALID_ARGUMENT, WITH(.flags = MINPLUS_DIRECTED | MINPLUS_UNDIRECTED));
    GIVES(INVALID_ARGUMENT, WITH(.format = "scroll"));
    GIVES(INVALID_ARGUMENT, WITH(.profile = "boat"));
    GIVES(INVALID_ARGUMENT, WITH(.backend = "\xff"));
    GIVES(UNSUPPORTED, WITH(.flags = 1u << 31));
    GIVES(UNSUPPORTED, WITH(.backend = "abacus"));
    SAYS("abacus");
}

static void bad_arguments_are_refused(void) {
    minplus_network *network, *other;
    double costs[16];
    size_t count;
    GIVES(NULL_POINTER, make(NULL, NULL));
    GIVES(NULL_POINTER, minplus_network_from_file(NULL, NULL, &network));
    GIVES(NULL_POINTER, minplus_network_from_edges(4, tails, NULL, weights, 3, NULL, &network));
    GIVES(UNKNOWN_VERTEX, minplus_network_from_edges(2, tails, heads, weights, 3, NULL, &network));
    GIVES(INVALID_GRAPH,
          minplus_network_from_edges(4, tails, heads, (double[]){1, NAN, 1}, 3, NULL, &network));
    OK(minplus_network_free(network));

    OK(make(NULL, &network));
    GIVES(NULL_POINTER, minplus_network_clone(NULL, &other));
    GIVES(NULL_POINTER, minplus_network_counts(network, &count, NULL));
    GIVES(INVALID_GRAPH, minplus_network_with_weights(network, weights, 2, &other));
    GIVES(INVALID_GRAPH, minplus_network_with_weights(network, (double[]){1, -1, 1}, 3, &other));
    GIVES(UNKNOWN_EDGE, minplus_network_without(network, (uint32_t[]){3}, 1, &other));
    GIVES(UNKNOWN_VERTEX, minplus_network_cost(network, 0, 4, costs));
    GIVES(UNKNOWN_VERTEX, minplus_network_path(network, 4, 0, NULL, 0, &count));
    GIVES(NULL_POINTER, minplus_network_path(network, 0, 1, NULL, 1, &count));
    GIVES(UNKNOWN_VERTEX, minplus_network_matrix(network, all, 1, (uint32_t[]){4}, 1, 9, costs, 1));
    GIVES(TOO_SMALL, minplus_network_matrix(network, all, 4, all, 4, 9, costs, 15));
    GIVES(NULL_POINTER, minplus_network_matrix(network, all, 4, all, 4, 9, NULL, 16));
    GIVES(MISALIGNED,
          minplus_network_matrix(network, all, 1, all, 1, 9, (void *)((uintptr_t)costs + 1), 1));
    GIVES(INVALID_ARGUMENT, minplus_network_matrix(network, all, 4, all, 4, NAN, costs, 16));
    GIVES(INVALID_ARGUMENT, minplus_network_matrix(network, all, 4, all, 4, -1, costs, 16));
    EXPECT(cost_of(network, 0, 2) == 0.3);
    OK(minplus_network_free(network));
}

static void a_cost_that_no_double_holds_is_an_error(void) {
    minplus_network *network;
    double cost;
    write_file("heavy.csv", "from,to,weight\n0,1,9007199254740993\n");
    OK(minplus_network_from_file("heavy.csv", NULL, &network));
    GIVES(OVERFLOW, minplus_network_cost(network, 0, 1, &cost));
    GIVES(OVERFLOW, minplus_network_matrix(network, all, 1, all + 1, 1, INFINITY, &cost, 1));
    SAYS("9007199254740993");
    OK(minplus_network_free(network));
}

int main(void) {
    paths_and_matrices_are_exact("cpu");
    paths_and_matrices_are_exact("core");
    new_weights_leave_the_old_network_as_it_was();
    each_thread_has_a_clone_and_its_own_error(MINPLUS_UNDIRECTED);
    each_thread_has_a_clone_and_its_own_error(MINPLUS_REVERSE);
    a_file_keeps_its_ids();
    what_was_guessed_is_told();
    a_map_has_turn_rules_and_places();
    any_network_may_have_a_table_of_turns();
    options_can_grow_and_bad_ones_are_refused();
    bad_arguments_are_refused();
    a_cost_that_no_double_holds_is_an_error();
    puts("The functions for hosts pass.");
    return 0;
}
