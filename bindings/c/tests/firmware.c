// The functions for firmware. It runs on the emulated boards, and on the host under Valgrind.
// scripts/c writes the town as a header and as images, and the costs that the command finds in it.

#include "expect.h"

#include "../../../cli/tests/command/embedded/junction-1.h"
#include "../../../cli/tests/command/embedded/version-1.h"
#include "town.h"

static const uint32_t town_costs[] = {
#include "costs.inc"
};
static const uint8_t town_image[] = {
#include "full.inc"
};
static const uint8_t plain_image[] = {
#include "plain.inc"
};
static const uint8_t junction_image[] = {
#include "junction.inc"
};

enum { WIDTH = 19, HEIGHT = 11, CELLS = WIDTH * HEIGHT };

// Exactly so many bytes, which are dirty. On a host, Valgrind watches both ends.
static void *lend(size_t bytes) {
    static uint64_t arena[16384];
    static size_t used;
    uint8_t *memory = (uint8_t *)&arena[used];
    EXPECT((used += (bytes + 7) / 8) <= COUNT(arena));
#if __STDC_HOSTED__
    static void *volatile kept[64];
    static size_t count;
    EXPECT(count < COUNT(kept));
    kept[count++] = memory = malloc(bytes);
#else
    while (bytes--) memory[bytes] = 0xa5;
#endif
    return memory;
}

// Makes `handle` in `bytes`, once less memory, no memory and misaligned memory have been refused.
#define INIT(function, bytes, handle, ...)                                           \
    do {                                                                             \
        char *memory = lend(bytes);                                                  \
        handle = (void *)memory;                                                     \
        GIVES(TOO_SMALL, function(memory, (bytes)-1, __VA_ARGS__, &handle));         \
        EXPECT(handle == NULL);                                                      \
        GIVES(NULL_POINTER, function(NULL, bytes, __VA_ARGS__, &handle));            \
        GIVES(MISALIGNED, function(memory + 2, (bytes)-2, __VA_ARGS__, &handle));    \
        GIVES(NULL_POINTER, function(memory, bytes, __VA_ARGS__, NULL));             \
        OK(function(memory, bytes, __VA_ARGS__, &handle));                           \
    } while (0)

// Runs a job a step at a time, which must take several.
#define STEP(advance, handle, end)                                  \
    do {                                                            \
        minplus_status latest;                                      \
        GIVES(PENDING, advance(handle, 1));                         \
        while ((latest = advance(handle, 1)) == MINPLUS_PENDING) {} \
        GIVES(end, latest);                                         \
        GIVES(end, advance(handle, 1));                             \
    } while (0)

static minplus_graph *town;
static minplus_planner *planner;
static minplus_search *search;
static minplus_checker *checker;
static uint32_t costs[CELLS], cost;
static minplus_hop hop;

static void search_from(const minplus_graph *graph, uint32_t source, uint32_t cutoff) {
    OK(minplus_search_start(search, graph, &source, 1, cutoff, costs, CELLS));
    STEP(minplus_search_advance, search, OK);
    OK(minplus_checker_start(checker, graph, &source, 1, cutoff, costs, CELLS));
    STEP(minplus_checker_advance, checker, OK);
}

// The plan must end at `target`, and each of its hops cost what `costs` says.
static void follow_plan(uint32_t source, uint32_t target) {
    minplus_status status;
    while ((status = minplus_planner_advance(planner, 3)) == MINPLUS_PENDING) {}
    if (costs[target] == MINPLUS_COST_UNREACHABLE) {
        GIVES(UNREACHABLE, status);
        GIVES(UNREACHABLE, minplus_planner_cost(planner, &cost));
        GIVES(UNREACHABLE, minplus_planner_next_hop(planner, &hop));
        return;
    }
    OK(minplus_planner_cost(planner, &cost));
    hop.vertex = source;
    while ((status = minplus_planner_next_hop(planner, &hop)) == MINPLUS_OK) {
        EXPECT(hop.cost == costs[hop.vertex]);
    }
    EXPECT(status == MINPLUS_END && hop.vertex == target && cost == costs[target]);
}

static void make_everything(void) {
    OK(town_graph_init(lend(TOWN_GRAPH_BYTES), TOWN_GRAPH_BYTES, &town));
    INIT(minplus_planner_init, MINPLUS_PLANNER_BYTES(CELLS, 99), planner, CELLS, 99);
    INIT(minplus_search_init, MINPLUS_SEARCH_BYTES(CELLS), search, CELLS);
    INIT(minplus_checker_init, MINPLUS_CHECKER_BYTES(CELLS), checker, CELLS);
    GIVES(NOT_STARTED, minplus_planner_advance(planner, 1));
    GIVES(NOT_STARTED, minplus_planner_next_hop(planner, &hop));
    GIVES(NOT_STARTED, minplus_search_advance(search, 1));
    GIVES(NOT_STARTED, minplus_checker_advance(checker, 1));
}

static void searches_and_plans_have_the_commands_costs(void) {
    for (uint32_t source = 0; source < TOWN_VERTICES; source++) {
        const uint32_t *row = &town_costs[source * TOWN_VERTICES];
        search_from(town, source, 40);
        for (uint32_t at = 0; at < TOWN_VERTICES; at++) {
            EXPECT(costs[at] == (row[at] <= 40 ? row[at] : MINPLUS_COST_UNREACHABLE));
        }
        search_from(town, source, MINPLUS_NO_CUTOFF);
        for (uint32_t target = 0; target < TOWN_VERTICES; target++) {
            EXPECT(costs[target] == row[target]);
            OK(minplus_planner_start_on_graph(planner, town, source, target));
            follow_plan(source, target);
        }
    }
}

static void the_checker_refuses_wrong_costs(void) {
    const uint32_t source = 0, other = 1;
    search_from(town, source, MINPLUS_NO_CUTOFF);
    GIVES(WRONG_COSTS, minplus_checker_start(checker, town, &other, 1, 99, costs, CELLS));
    GIVES(NOT_STARTED, minplus_checker_advance(checker, SIZE_MAX));
    costs[other]--;
    OK(minplus_checker_start(checker, town, &source, 1, MINPLUS_NO_CUTOFF, costs, CELLS));
    STEP(minplus_checker_advance, checker, WRONG_COSTS);
}

static void a_change_ends_what_was_started(void) {
    const uint32_t source = 0;
    OK(minplus_planner_start_on_graph(planner, town, source, 5));
    OK(minplus_search_start(search, town, &source, 1, MINPLUS_NO_CUTOFF, costs, CELLS));
    OK(minplus_checker_start(checker, town, &source, 1, MINPLUS_NO_CUTOFF, town_costs, TOWN_VERTICES));
    OK(minplus_graph_set_closed(town, 2, false));
    GIVES(PENDING, minplus_planner_cost(planner, &cost));
    GIVES(PENDING, minplus_planner_next_hop(planner, &hop));
    OK(minplus_graph_set_closed(town, 2, true));
    GIVES(MAP_CHANGED, minplus_planner_advance(planner, 1));
    GIVES(MAP_CHANGED, minplus_search_advance(search, 1));
    GIVES(MAP_CHANGED, minplus_checker_advance(checker, 1));
    search_from(town, source, MINPLUS_NO_CUTOFF);
    EXPECT(costs[2] > town_costs[2]);
    OK(minplus_graph_set_closed(town, 2, false));
    search_from(town, source, MINPLUS_NO_CUTOFF);
    EXPECT(costs[2] == town_costs[2]);
}

static void bad_graphs_are_refused_and_costs_saturate(void) {
    static const uint32_t offsets[] = {0, 1, 2, 2}, heads[] = {1, 2}, strays[] = {1, 3};
    static const uint32_t weights[] = {3000000000u, 3000000000u}, ids[] = {40, 7};
    minplus_graph *graph;
    const size_t bytes = MINPLUS_GRAPH_BYTES(41);
    void *spare = lend(bytes);
    GIVES(INVALID_GRAPH, minplus_graph_init(spare, bytes, offsets, 3, strays, weights, 0, 2, &graph));
    GIVES(INVALID_GRAPH, minplus_graph_init(spare, bytes, offsets, 3, heads, weights, 0, 1, &graph));
    GIVES(NULL_POINTER, minplus_graph_init(spare, bytes, offsets, 3, heads, NULL, 0, 2, &graph));
    GIVES(INVALID_ARGUMENT,
          minplus_graph_init(spare, bytes, offsets, SIZE_MAX, heads, weights, 0, 2, &graph));
    INIT(minplus_graph_init, bytes, graph, offsets, 3, heads, weights, ids, 2);
    GIVES(UNKNOWN_EDGE, minplus_graph_set_closed(graph, 41, true));
    GIVES(UNKNOWN_EDGE, minplus_graph_set_closed(graph, MINPLUS_NO_EDGE, true));
    search_from(graph, 0, MINPLUS_NO_CUTOFF);
    EXPECT(costs[1] == weights[0] && costs[2] == MINPLUS_COST_SATURATED);
    OK(minplus_planner_start_on_graph(planner, graph, 0, 2));
    STEP(minplus_planner_advance, planner, OVERFLOW);
}

static void bad_arguments_are_refused(void) {
    const uint32_t source = 0, stray = TOWN_VERTICES;
    size_t peak;
    GIVES(NULL_POINTER, minplus_graph_set_closed(NULL, 0, true));
    GIVES(NULL_POINTER, minplus_planner_start_on_graph(NULL, town, 0, 1));
    GIVES(NULL_POINTER, minplus_planner_start_on_graph(planner, NULL, 0, 1));
    GIVES(NULL_POINTER, minplus_planner_start_on_grid(planner, NULL, 0, 1));
    GIVES(UNKNOWN_VERTEX, minplus_planner_start_on_graph(planner, town, 0, stray));
    GIVES(NOT_STARTED, minplus_planner_cost(planner, &cost));
    GIVES(NULL_POINTER, minplus_planner_advance(NULL, 1));
    GIVES(NULL_POINTER, minplus_planner_cost(planner, NULL));
    GIVES(NULL_POINTER, minplus_planner_next_hop(planner, NULL));
    GIVES(NULL_POINTER, minplus_planner_frontier_peak(NULL, &peak));
    GIVES(NULL_POINTER, minplus_search_start(search, NULL, &source, 1, 9, costs, CELLS));
    GIVES(NULL_POINTER, minplus_search_start(search, town, NULL, 1, 9, costs, CELLS));
    GIVES(NULL_POINTER, minplus_search_start(search, town, &source, 1, 9, NULL, CELLS));
    GIVES(MISALIGNED,
          minplus_search_start(search, town, &source, 1, 9, (void *)((uintptr_t)costs + 1), 99));
    GIVES(TOO_SMALL, minplus_search_start(search, town, &source, 1, 9, costs, stray - 1));
    GIVES(UNKNOWN_VERTEX, minplus_search_start(search, town, &stray, 1, 9, costs, CELLS));
    GIVES(NULL_POINTER, minplus_search_advance(NULL, 1));
    GIVES(TOO_SMALL, minplus_checker_start(checker, town, &source, 1, 9, town_costs, stray - 1));
    GIVES(UNKNOWN_VERTEX, minplus_checker_start(checker, town, &stray, 1, 9, town_costs, stray));
    GIVES(NULL_POINTER, minplus_checker_advance(NULL, 1));

    minplus_planner *small;
    const size_t bytes = MINPLUS_PLANNER_BYTES(TOWN_VERTICES, 1);
    void *memory = lend(bytes);
    GIVES(TOO_SMALL, minplus_planner_init(memory, bytes, SIZE_MAX / 4 + 1, 1, &small));
    OK(minplus_planner_init(memory, bytes, TOWN_VERTICES - 1, 1, &small));
    GIVES(TOO_SMALL, minplus_planner_start_on_graph(small, town, 0, 5));
    OK(minplus_planner_init(memory, bytes, TOWN_VERTICES, 1, &small));
    OK(minplus_planner_start_on_graph(small, town, 0, 5));
    STEP(minplus_planner_advance, small, TOO_SMALL);
    OK(minplus_planner_frontier_peak(small, &peak));
    EXPECT(peak == 1);
}

static bool is_open(const minplus_grid *grid, int x, int y) {
    bool is_blocked = true;
    minplus_grid_is_blocked(grid, (uint16_t)x, (uint16_t)y, &is_blocked);
    return !is_blocked;
}

// Searches the grid's edges, written out as a graph.
static void search_grid(const minplus_grid *grid, uint32_t diagonal, const uint8_t *extra) {
    static uint32_t offsets[CELLS + 1], heads[8 * CELLS], weights[8 * CELLS];
    static MINPLUS_MEMORY(memory, MINPLUS_GRAPH_BYTES(8 * CELLS));
    uint32_t count = 0;
    for (int cell = 0; cell < CELLS; offsets[++cell] = count) {
        for (int way = 0; way < 9; way++) {
            int x = cell % WIDTH, y = cell / WIDTH, u = x + way % 3 - 1, v = y + way / 3 - 1;
            uint32_t weight = x == u || y == v ? 5 : diagonal;
            if (weight && is_open(grid, x, y) && is_open(grid, u, y) && is_open(grid, x, v) &&
                is_open(grid, u, v) && way != 4) {
                heads[count] = (uint32_t)(v * WIDTH + u);
                weights[count++] = weight + (extra ? extra[v * WIDTH + u] : 0);
            }
        }
    }
    minplus_graph *graph;
    OK(minplus_graph_init(memory, sizeof memory, offsets, CELLS, heads, weights, 0, count, &graph));
    search_from(graph, 0, MINPLUS_NO_CUTOFF);
    EXPECT(costs[CELLS - 1] != MINPLUS_COST_UNREACHABLE);
}

static void a_grid_has_the_costs_of_its_edges(uint16_t diagonal) {
    static uint8_t extra[CELLS];
    minplus_grid *grid;
    bool is_blocked;
    const size_t bytes = MINPLUS_GRID_BYTES(WIDTH, HEIGHT);
    GIVES(INVALID_ARGUMENT, minplus_grid_init(lend(bytes), bytes, WIDTH, HEIGHT, 5, 10, &grid));
    INIT(minplus_grid_init, bytes, grid, WIDTH, HEIGHT, 5, diagonal);
    GIVES(UNKNOWN_VERTEX, minplus_grid_set_blocked(grid, WIDTH, 0, true));
    GIVES(UNKNOWN_VERTEX, minplus_grid_is_blocked(grid, 0, HEIGHT, &is_blocked));
    GIVES(NULL_POINTER, minplus_grid_is_blocked(grid, 0, 0, NULL));
    GIVES(INVALID_ARGUMENT, minplus_planner_start_on_costed_grid(planner, grid, extra, 9, 0, 1));

    OK(minplus_planner_start_on_grid(planner, grid, 0, CELLS - 1));
    for (uint16_t cell = 0; cell < CELLS; cell++) {
        OK(minplus_grid_set_blocked(grid, cell % WIDTH, cell / WIDTH, cell * cell % 13 == 10));
        EXPECT(is_open(grid, cell % WIDTH, cell / WIDTH) == (cell * cell % 13 != 10));
        extra[cell] = (uint8_t)(cell % 7);
    }
    GIVES(MAP_CHANGED, minplus_planner_advance(planner, 1));
    search_grid(grid, diagonal, NULL);
    for (uint32_t target = 0; target < CELLS; target++) {
        OK(minplus_planner_start_on_grid(planner, grid, 0, target));
        follow_plan(0, target);
    }
    search_grid(grid, diagonal, extra);
    for (uint32_t target = 0; target < CELLS; target++) {
        OK(minplus_planner_start_on_costed_grid(planner, grid, extra, CELLS, 0, target));
        follow_plan(0, target);
    }
}

static void routes_have_the_commands_costs(const minplus_image *image) {
    minplus_router *router;
    minplus_status status;
    size_t slots;
    OK(minplus_image_route_slots(image, &slots));
    INIT(minplus_router_init, MINPLUS_ROUTER_BYTES(slots), router, image);
    GIVES(NOT_STARTED, minplus_router_next_hop(router, &hop));
    for (uint32_t pair = 0; pair < COUNT(town_costs); pair++) {
        uint32_t source = pair / TOWN_VERTICES, target = pair % TOWN_VERTICES;
        OK(minplus_router_start(router, source, target));
        GIVES(PENDING, minplus_router_cost(router, &cost));
        if (town_costs[pair] == MINPLUS_COST_UNREACHABLE) {
            STEP(minplus_router_advance, router, UNREACHABLE);
            GIVES(UNREACHABLE, minplus_router_cost(router, &cost));
            continue;
        }
        STEP(minplus_router_advance, router, OK);
        OK(minplus_router_cost(router, &cost));
        hop.vertex = source;
        while ((status = minplus_router_next_hop(router, &hop)) == MINPLUS_OK) {
            EXPECT(hop.cost == town_costs[pair - target + hop.vertex]);
        }
        EXPECT(status == MINPLUS_END && hop.vertex == target && cost == town_costs[pair]);
    }
    GIVES(NULL_POINTER, minplus_router_cost(router, NULL));
    GIVES(NULL_POINTER, minplus_router_start(NULL, 0, 0));
    GIVES(UNKNOWN_VERTEX, minplus_router_start(router, TOWN_VERTICES, 0));
    GIVES(NOT_STARTED, minplus_router_advance(router, 1));
}

static void an_image_tells_what_it_holds(void) {
    minplus_image *image;
    size_t vertices, edges, length;
    int32_t of_costs, of_places, x, y;
    uint32_t mill;
    char name[5];
    INIT(minplus_image_init, MINPLUS_IMAGE_BYTES, image, town_image, sizeof town_image);
    OK(minplus_image_counts(image, &vertices, &edges));
    OK(minplus_image_decimals(image, &of_costs, &of_places));
    EXPECT(vertices == TOWN_VERTICES && edges == TOWN_EDGES && of_costs == TOWN_DECIMALS);
    GIVES(UNKNOWN_VERTEX, minplus_image_vertex(image, "Mil", &mill));
    GIVES(NULL_POINTER, minplus_image_vertex(image, NULL, &mill));
    OK(minplus_image_vertex(image, "Mill", &mill));
    for (size_t capacity = 0; capacity < sizeof name; capacity++) {
        GIVES(TOO_SMALL, minplus_image_name(image, mill, name, capacity, &length));
        EXPECT(length == 4);
    }
    OK(minplus_image_name(image, mill, name, sizeof name, &length));
    EXPECT(is_same(name, "Mill") && is_same(name, town_names[mill]));
    OK(minplus_image_place(image, mill, &x, &y));
    EXPECT(of_places == 7 && x == MILL_X && y == MILL_Y);
    uint32_t nearest;
    OK(minplus_image_snap(image, MILL_X + 900, MILL_Y - 900, &nearest));
    EXPECT(nearest == mill);
    GIVES(UNKNOWN_VERTEX, minplus_image_place(image, TOWN_VERTICES, &x, &y));
    routes_have_the_commands_costs(image);
}

static void bad_images_are_refused(void) {
    static MINPLUS_MEMORY(memory, MINPLUS_IMAGE_BYTES);
    minplus_image *image;
    minplus_router *router;
    int32_t x, y;
    const size_t size = sizeof town_image;
    uint8_t *copy = (uint8_t *)lend(size + 1) + 1;
    for (size_t at = 0; at < size; at++) copy[at] = town_image[at];
    OK(minplus_image_init_unverified(memory, sizeof memory, copy, size, &image));
    STEP(minplus_image_verify, image, OK);
    GIVES(INVALID_IMAGE, minplus_image_init(memory, sizeof memory, copy, size - 9, &image));
    GIVES(NULL_POINTER, minplus_image_init(memory, sizeof memory, NULL, size, &image));
    copy[size - 9] ^= 1;
    GIVES(INVALID_IMAGE, minplus_image_init(memory, sizeof memory, copy, size, &image));
    OK(minplus_image_init_unverified(memory, sizeof memory, copy, size, &image));
    STEP(minplus_image_verify, image, INVALID_IMAGE);

    OK(minplus_image_init(memory, sizeof memory, plain_image, sizeof plain_image, &image));
    GIVES(NO_HIERARCHY, minplus_router_init(lend(999), 999, image, &router));
    GIVES(NOT_KEPT, minplus_image_vertex(image, "Mill", &cost));
    GIVES(NOT_KEPT, minplus_image_place(image, 0, &x, &y));
}

// Every release must compile the kept sample, and find in it what its file says.
static void the_sample_keeps_its_names_and_zones(void) {
    minplus_graph *graph;
    uint32_t depot, gate, slash, vertex;
    OK(sample_graph_init(lend(SAMPLE_GRAPH_BYTES), SAMPLE_GRAPH_BYTES, &graph));
    OK(sample_vertex("Depot", &depot));
    OK(sample_vertex("Gate", &gate));
    OK(sample_vertex("back\\slash", &slash));
    OK(sample_vertex("\"];panic!();//", &vertex));
    OK(sample_vertex("two\nlines", &vertex));
    OK(sample_vertex("Quai à 港", &vertex));
    GIVES(UNKNOWN_VERTEX, sample_vertex("Dep", &vertex));
    search_from(graph, sample_start(depot), MINPLUS_NO_CUTOFF);
    EXPECT(costs[gate] == 1 && costs[slash] == 271 && costs[vertex] == MINPLUS_COST_UNREACHABLE);
    search_from(graph, sample_start(gate), MINPLUS_NO_CUTOFF);
    EXPECT(costs[slash] == 1 && SAMPLE_DECIMALS == 1);
}

// The turn to the north is banned, so that route passes the junction twice.
static void a_sample_and_its_image_obey_turn_rules(void) {
    static const char *const passed[] = {"Cross", "East", "Ring", "Cross", "North"};
    minplus_graph *graph;
    minplus_image *image;
    minplus_router *router;
    uint32_t west, north, vertex;
    size_t slots;
    OK(junction_graph_init(lend(JUNCTION_GRAPH_BYTES), JUNCTION_GRAPH_BYTES, &graph));
    OK(junction_vertex("West", &west));
    OK(junction_vertex("North", &north));
    OK(minplus_planner_start_on_graph(planner, graph, junction_start(west), north));
    OK(minplus_planner_advance(planner, SIZE_MAX));
    INIT(minplus_image_init, MINPLUS_IMAGE_BYTES, image, junction_image, sizeof junction_image);
    OK(minplus_image_route_slots(image, &slots));
    INIT(minplus_router_init, MINPLUS_ROUTER_BYTES(slots), router, image);
    OK(minplus_router_start(router, west, north));
    OK(minplus_router_advance(router, SIZE_MAX));
    for (uint32_t at = 0; at < COUNT(passed); at++) {
        OK(junction_vertex(passed[at], &vertex));
        OK(minplus_planner_next_hop(planner, &hop));
        EXPECT(junction_junction(hop.vertex) == vertex && hop.cost == 10 * (at + 1));
        EXPECT(is_same(junction_names[hop.vertex], passed[at]));
        OK(minplus_router_next_hop(router, &hop));
        EXPECT(hop.vertex == vertex && hop.cost == 10 * (at + 1));
    }
    EXPECT(junction_junction(JUNCTION_VERTICES) == JUNCTION_VERTICES);
    GIVES(END, minplus_planner_next_hop(planner, &hop));
    GIVES(END, minplus_router_next_hop(router, &hop));
}

int main(void) {
    make_everything();
    searches_and_plans_have_the_commands_costs();
    the_checker_refuses_wrong_costs();
    a_change_ends_what_was_started();
    bad_graphs_are_refused_and_costs_saturate();
    bad_arguments_are_refused();
    a_grid_has_the_costs_of_its_edges(0);
    a_grid_has_the_costs_of_its_edges(7);
    an_image_tells_what_it_holds();
    bad_images_are_refused();
    the_sample_keeps_its_names_and_zones();
    a_sample_and_its_image_obey_turn_rules();
    board_print("The functions for firmware pass.\n");
    return 0;
}
