// A shuttle crosses a warehouse. It plans a few steps a tick, finds an aisle blocked, and plans again.

#include "board.h"
#include "map.h"

enum { STEPS_A_TICK = 16, FRONTIER = 16 };

static MINPLUS_MEMORY(graph_memory, MAP_GRAPH_BYTES);
static MINPLUS_MEMORY(planner_memory, MINPLUS_PLANNER_BYTES(MAP_VERTICES, FRONTIER));
static minplus_graph *graph;
static minplus_planner *planner;

static minplus_status check(minplus_status status) {
    if (status < 0) {
        board_print(minplus_status_message(status));
        board_print("\n");
        board_exit(false);
    }
    return status;
}

static void log_text(const char *words, const char *text) {
    board_print(words);
    board_print(text);
}

static void log_number(const char *words, uint32_t number) {
    board_print(words);
    board_print_number(number);
}

static uint32_t place(const char *name) {
    uint32_t vertex = 0;
    check(map_vertex(name, &vertex));
    return vertex;
}

// Stands in for a sensor.
static bool sees_a_pallet_at(uint32_t vertex) { return vertex == place("D4"); }

static void plan(uint32_t here, uint32_t goal) {
    uint32_t ticks = 1, cost;
    check(minplus_planner_start_on_graph(planner, graph, here, goal));
    while (check(minplus_planner_advance(planner, STEPS_A_TICK)) == MINPLUS_PENDING) {
        ticks++; // The rest of the control loop runs here.
    }
    check(minplus_planner_cost(planner, &cost));
    log_text("planned from ", map_names[here]);
    log_text(" to ", map_names[goal]);
    log_number(" for ", cost);
    log_number(" in ", ticks);
    board_print(" ticks\n");
}

int main(void) {
    check(map_graph_init(graph_memory, sizeof graph_memory, &graph));
    check(minplus_planner_init(planner_memory, sizeof planner_memory, MAP_VERTICES, FRONTIER,
                               &planner));
    uint32_t here = place("Dock"), goal = place("E5");
    plan(here, goal);

    minplus_hop hop;
    while (check(minplus_planner_next_hop(planner, &hop)) != MINPLUS_END) {
        if (sees_a_pallet_at(hop.vertex)) {
            log_number("edge ", hop.edge);
            board_print(" is blocked\n");
            check(minplus_graph_set_closed(graph, hop.edge, true));
            plan(here, goal);
        } else {
            here = hop.vertex;
            log_text("at ", map_names[here]);
            log_number(" by edge ", hop.edge);
            log_number(" for ", hop.cost);
            board_print("\n");
        }
    }
    return here != goal;
}
