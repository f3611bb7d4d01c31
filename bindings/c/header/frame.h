// minplus: exact shortest paths, for C99 and C++11. Written by `scripts/c header`. Do not edit.
//
// Pointers. A null or misaligned one is an error, unless its array is empty or its function says
// otherwise. Any other must point to as much as the call says. Text is UTF-8 and ends in a zero.
// What a call writes must not overlap anything else that it is given. A call that fails to make a
// handle sets it to null.
//
// Memory. An `_init` function makes an object in memory of yours, and gives a handle to it. Leave
// that memory where it is, and untouched, for as long as you use the handle. There is nothing to
// free. Whatever a function "keeps" must likewise last until the object's next start or last use,
// and change only through minplus. After a change to a graph or a grid, what was started on it
// returns MINPLUS_MAP_CHANGED.
//
// Steps. A `_start` function ends the job before, even if it fails. `_advance` then returns
// MINPLUS_PENDING until the job is done or has failed, and the same from then on. SIZE_MAX steps
// run it to its end.
//
// Threads. Nothing is locked, and an interrupt counts as a thread. Any number of threads may pass
// one handle as `const` at once. A call that takes it without `const` needs it alone. A planner,
// search or checker reads its map in each call, so many may share one while nothing changes it.
// Routers may share an image. For a network, give each thread a clone. Handles may move between
// threads.

#ifndef MINPLUS_H
#define MINPLUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Declares aligned memory: `static MINPLUS_MEMORY(memory, MINPLUS_GRID_BYTES(64, 64));`
#define MINPLUS_MEMORY(name, bytes) uint64_t name[((bytes) + 7) / 8]

// The memory that each `_init` function needs. It is the same on every target, and no later release
// needs more. A graph's edge ids are all below `edge_ids`.
#define MINPLUS_GRAPH_BYTES(edge_ids) (MINPLUS_GRAPH_BASE_BYTES + ((size_t)(edge_ids) + 31) / 32 * 4)
#define MINPLUS_GRID_BYTES(width, height)                                                  \
    (MINPLUS_GRID_BASE_BYTES + 16 + ((size_t)(width) / 8 + 1) * ((size_t)(height) + 2) + \
     ((size_t)(height) / 8 + 1) * ((size_t)(width) + 2))
#define MINPLUS_PLANNER_BYTES(vertices, frontier)                                     \
    (MINPLUS_PLANNER_BASE_BYTES + MINPLUS_PLANNER_VERTEX_BYTES * (size_t)(vertices) + \
     MINPLUS_PLANNER_FRONTIER_BYTES * (size_t)(frontier))
#define MINPLUS_SEARCH_BYTES(vertices) \
    (MINPLUS_SEARCH_BASE_BYTES + MINPLUS_SEARCH_VERTEX_BYTES * (size_t)(vertices))
#define MINPLUS_CHECKER_BYTES(vertices) \
    (MINPLUS_CHECKER_BASE_BYTES + MINPLUS_CHECKER_VERTEX_BYTES * (size_t)(vertices))
#define MINPLUS_ROUTER_BYTES(slots) \
    (MINPLUS_ROUTER_BASE_BYTES + MINPLUS_ROUTER_SLOT_BYTES * (size_t)(slots))

// The default options: `minplus_options options = MINPLUS_OPTIONS_INIT;`
#define MINPLUS_OPTIONS_INIT \
    {sizeof(minplus_options), 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL}

@DECLARATIONS@

#endif
