// Written by `minplus embed`, in C format 1. Do not edit.

#ifndef MINPLUS_EMBEDDED_SAMPLE_H
#define MINPLUS_EMBEDDED_SAMPLE_H

#include "minplus.h"

// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among the
// file's edges. Both count from 0.
#define SAMPLE_VERTICES 8
// One that goes both ways counts twice.
#define SAMPLE_EDGES 8
// Weights and costs are whole numbers of this decimal place.
#define SAMPLE_DECIMALS 1
// The memory that sample_graph_init needs.
#define SAMPLE_GRAPH_BYTES MINPLUS_GRAPH_BYTES(8)

static const uint32_t sample_offsets[] = {
    0, 3, 4, 5, 6, 6, 6, 6, 8,
};

static const uint32_t sample_heads[] = {
    1, 4, 1, 2, 3, 6, 2, 4,
};

static const uint32_t sample_weights[] = {
    25, 1, 15, 256, 10, 0, 1, 0,
};

static const uint32_t sample_edge_ids[] = {
    0, 3, 7, 1, 2, 6, 4, 4294967295,
};

static inline minplus_status sample_graph_init(void *memory, size_t bytes, minplus_graph **graph) {
    return minplus_graph_init(memory, bytes, sample_offsets, SAMPLE_VERTICES, sample_heads,
                              sample_weights, sample_edge_ids, SAMPLE_EDGES, graph);
}

// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
// belong to a second vertex, which has a free edge of id MINPLUS_NO_EDGE to the first.
static inline uint32_t sample_start(uint32_t vertex) {
    switch (vertex) {
    case 4: return 7;
    default: return vertex;
    }
}

static const char *const sample_names[] = {
    "Depot", "\"];panic!();//", "back\\slash", "two\012lines", "Gate", "Quai \303\240 \346\270\257",
    "\342\200\256right {x}", "Gate",
};

// Gives the vertex whose id is spelled so, by looking at each in turn.
static inline minplus_status sample_vertex(const char *name, uint32_t *vertex) {
    if (!name || !vertex) return MINPLUS_NULL_POINTER;
    for (uint32_t at = 0; at != SAMPLE_VERTICES; at++) {
        const char *known = sample_names[at], *rest = name;
        while (*rest && *rest == *known) rest++, known++;
        if (*rest == *known) {
            *vertex = at;
            return MINPLUS_OK;
        }
    }
    return MINPLUS_UNKNOWN_VERTEX;
}

#endif
