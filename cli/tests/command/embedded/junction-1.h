// Written by `minplus embed`, in C format 1. Do not edit.

#ifndef MINPLUS_EMBEDDED_JUNCTION_H
#define MINPLUS_EMBEDDED_JUNCTION_H

#include "minplus.h"

// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among the
// file's edges. Both count from 0.
#define JUNCTION_VERTICES 10
// One that goes both ways counts twice.
#define JUNCTION_EDGES 15
// Weights and costs are whole numbers of this decimal place.
#define JUNCTION_DECIMALS 1
// The memory that junction_graph_init needs.
#define JUNCTION_GRAPH_BYTES MINPLUS_GRAPH_BYTES(6)

static const uint32_t junction_offsets[] = {
    0, 0, 0, 0, 1, 2, 2, 4, 8, 11, 15,
};

static const uint32_t junction_heads[] = {
    4, 9, 8, 0, 2, 3, 5, 1, 1, 3, 5, 1, 2, 3, 5,
};

static const uint32_t junction_weights[] = {
    10, 10, 10, 0, 10, 10, 20, 0, 0, 10, 25, 0, 10, 10, 20,
};

static const uint32_t junction_edge_ids[] = {
    3, 4, 0, 4294967295, 1, 2, 5, 4294967295, 4294967295, 2, 5, 4294967295, 1, 2, 5,
};

static inline minplus_status junction_graph_init(void *memory, size_t bytes, minplus_graph **graph) {
    return minplus_graph_init(memory, bytes, junction_offsets, JUNCTION_VERTICES, junction_heads,
                              junction_weights, junction_edge_ids, JUNCTION_EDGES, graph);
}

// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
// belong to a second vertex, which has a free edge of id MINPLUS_NO_EDGE to the first.
static inline uint32_t junction_start(uint32_t vertex) {
    switch (vertex) {
    case 0: return 6;
    case 1: return 7;
    default: return vertex;
    }
}

static const uint32_t junction_junctions[] = {
    0, 1, 1, 1,
};

// The file's own vertex for one of a path's. A junction with turn rules has a start as a zone does,
// and further vertices that paths pass through, each with a free edge to the first.
static inline uint32_t junction_junction(uint32_t vertex) {
    return vertex >= 6 && vertex < 10 ? junction_junctions[vertex - 6] : vertex;
}

static const char *const junction_names[] = {
    "West", "Cross", "North", "East", "Ring", "South", "West", "Cross", "Cross", "Cross",
};

// Gives the vertex whose id is spelled so, by looking at each in turn.
static inline minplus_status junction_vertex(const char *name, uint32_t *vertex) {
    if (!name || !vertex) return MINPLUS_NULL_POINTER;
    for (uint32_t at = 0; at != JUNCTION_VERTICES; at++) {
        const char *known = junction_names[at], *rest = name;
        while (*rest && *rest == *known) rest++, known++;
        if (*rest == *known) {
            *vertex = at;
            return MINPLUS_OK;
        }
    }
    return MINPLUS_UNKNOWN_VERTEX;
}

#endif
