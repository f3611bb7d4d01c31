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

// Memory that is aligned to this will do on any target, as will an array of `uint64_t`.
#define MINPLUS_ALIGNMENT 8

// The part of `MINPLUS_GRAPH_BYTES` that does not grow.
#define MINPLUS_GRAPH_BASE_BYTES 128

// The id of an edge that is not one of the user's, and that cannot be closed.
#define MINPLUS_NO_EDGE 4294967295

// The part of `MINPLUS_GRID_BYTES` that does not grow.
#define MINPLUS_GRID_BASE_BYTES 128

// The part of `MINPLUS_PLANNER_BYTES` that does not grow.
#define MINPLUS_PLANNER_BASE_BYTES 1408

// Its part for each vertex.
#define MINPLUS_PLANNER_VERTEX_BYTES 4

// Its part for each place on the frontier.
#define MINPLUS_PLANNER_FRONTIER_BYTES 24

// The part of `MINPLUS_SEARCH_BYTES` that does not grow.
#define MINPLUS_SEARCH_BASE_BYTES 1280

// Its part for each vertex.
#define MINPLUS_SEARCH_VERTEX_BYTES 8

// Among a search's costs: no path leads there, or none within the cutoff.
#define MINPLUS_COST_UNREACHABLE 4294967295

// Among a search's costs: a path leads there, and costs this or more. All lower costs are exact.
#define MINPLUS_COST_SATURATED 4294967294

// As a search's cutoff: look for every cost.
#define MINPLUS_NO_CUTOFF 4294967295

// The part of `MINPLUS_CHECKER_BYTES` that does not grow.
#define MINPLUS_CHECKER_BASE_BYTES 384

// Its part for each vertex.
#define MINPLUS_CHECKER_VERTEX_BYTES 5

// The memory of an image, beside its own bytes.
#define MINPLUS_IMAGE_BYTES 256

// The part of `MINPLUS_ROUTER_BYTES` that does not grow.
#define MINPLUS_ROUTER_BASE_BYTES 384

// Its part for each slot.
#define MINPLUS_ROUTER_SLOT_BYTES 24

// Every edge goes one way, whatever the file says.
#define MINPLUS_DIRECTED 1

// Every edge goes both ways, whatever the file says.
#define MINPLUS_UNDIRECTED 2

// Every edge is turned round, to get the costs to the sources.
#define MINPLUS_REVERSE 4

// The checker passes every answer before it is given.
#define MINPLUS_VERIFY 8

// Every edge of a file weighs 1.
#define MINPLUS_UNWEIGHTED 16

// What became of a call. Errors are below 0, and a later release may add more of them.
enum minplus_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It is done.
    MINPLUS_OK = 0,
    // The steps ran out. Call again to go on.
    MINPLUS_PENDING = 1,
    // A path has no more hops, or a network no more notices.
    MINPLUS_END = 2,
    // A pointer is null.
    MINPLUS_NULL_POINTER = -1,
    // A pointer is not aligned for what it points to.
    MINPLUS_MISALIGNED = -2,
    // Some memory, or a buffer, is too small.
    MINPLUS_TOO_SMALL = -3,
    // An argument or an option has a value that it cannot have.
    MINPLUS_INVALID_ARGUMENT = -4,
    // There is no such vertex, cell or name.
    MINPLUS_UNKNOWN_VERTEX = -5,
    // There is no such edge.
    MINPLUS_UNKNOWN_EDGE = -6,
    // The arrays or the file are no graph, or a weight is negative or NaN.
    MINPLUS_INVALID_GRAPH = -7,
    // No path leads to the target.
    MINPLUS_UNREACHABLE = -8,
    // A path exists, but its cost is too large for the type.
    MINPLUS_OVERFLOW = -9,
    // Nothing has been started.
    MINPLUS_NOT_STARTED = -10,
    // The graph or the grid has changed since the start. Start again.
    MINPLUS_MAP_CHANGED = -11,
    // The costs are not the cheapest.
    MINPLUS_WRONG_COSTS = -12,
    // The image is damaged, cut short, or no compact image.
    MINPLUS_INVALID_IMAGE = -13,
    // The image holds the plain graph, and no hierarchy to route on.
    MINPLUS_NO_HIERARCHY = -14,
    // The image was prepared without this name or place.
    MINPLUS_NOT_KEPT = -15,
    // It needs a later release, another build, or another kind of file.
    MINPLUS_UNSUPPORTED = -16,
    // A file could not be read.
    MINPLUS_IO = -17,
    // The host has not the memory for it, or it passes a limit on size.
    MINPLUS_TOO_LARGE = -18,
    // The back end failed, or this machine has not got it.
    MINPLUS_BACKEND_FAILED = -19,
    // minplus has a bug. Free the network that the call was given.
    MINPLUS_INTERNAL = -20,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum minplus_status minplus_status;
#else
typedef int32_t minplus_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Tells whether the costs to every vertex are right. It shares no code with the searches.
typedef struct minplus_checker minplus_checker;

// A directed graph in arrays of yours, which may lie in flash. Its edges can be closed.
typedef struct minplus_graph minplus_graph;

// A grid of open and blocked cells. The cell at (`x`, `y`) is the vertex `y * width + x`. An edge's
// id is its direction, in eighths of a turn from `x` toward `y`. No move cuts a corner.
typedef struct minplus_grid minplus_grid;

// A map as `minplus prepare --compact` writes it, read where it lies.
typedef struct minplus_image minplus_image;

// A graph with its ids and its back end. It and its functions are only in the library for hosts.
// Weights and costs are in your own numbers, and `INFINITY` stands for a closed edge or for no path.
typedef struct minplus_network minplus_network;

// Finds one cheapest path on a graph or a grid, a few steps at a time.
typedef struct minplus_planner minplus_planner;

// Finds routes on an image, in memory that follows the height of its hierarchy and not its size.
typedef struct minplus_router minplus_router;

// Finds the cost to every vertex of a graph, a few steps at a time.
typedef struct minplus_search minplus_search;

// One edge of a path.
typedef struct {
    // The id of the edge.
    uint32_t edge;
    // The vertex that it leads to.
    uint32_t vertex;
    // The cost from the source to that vertex.
    uint32_t cost;
} minplus_hop;

// How a network is made. Start from `MINPLUS_OPTIONS_INIT`: zero or null is each field's default.
// Later releases add fields at the end. Those from `format` on mean what the command's flags of the
// same names do. Those from `format` to `profile` apply only to files.
typedef struct {
    // `sizeof(minplus_options)`, by which the library tells what fields there are.
    size_t size;
    // Any of `MINPLUS_DIRECTED`, `MINPLUS_UNDIRECTED`, `MINPLUS_REVERSE`, `MINPLUS_VERIFY` and
    // `MINPLUS_UNWEIGHTED`.
    uint32_t flags;
    // The most threads that a call uses. The default is one for each core.
    uint32_t threads;
    // "auto", "cpu", "core", or "wgpu" if that was built in.
    const char *backend;
    const char *format;
    const char *source_column;
    const char *target_column;
    const char *weight_column;
    const char *reverse_weight_column;
    const char *direction_column;
    // "car", "bike" or "foot", for an OpenStreetMap extract.
    const char *profile;
    // The path of a table of turn rules.
    const char *turns;
    // The path of a table of where the vertices lie.
    const char *coordinates;
} minplus_options;

// One edge of a path on a network.
typedef struct {
    // The id of the edge.
    uint32_t edge;
    // The vertex that it leads to.
    uint32_t vertex;
    // The cost from the source to that vertex.
    double cost;
} minplus_network_hop;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A few words on a status, or on any other number. They last for ever.
const char *minplus_status_message(int32_t status);

// Validates a graph in compressed sparse rows, in `MINPLUS_GRAPH_BYTES` of memory. It keeps the
// arrays. `minplus embed` writes them, and this call, from a file.
//
// `offsets` has `vertex_count + 1` entries. The edges of vertex `v` are the entries from
// `offsets[v]` up to `offsets[v + 1]` of the other arrays. Edges that share an id close together.
// `edge_ids` may be null, and then an edge's id is its position.
minplus_status minplus_graph_init(void *memory,
                                  size_t bytes,
                                  const uint32_t *offsets,
                                  size_t vertex_count,
                                  const uint32_t *heads,
                                  const uint32_t *weights,
                                  const uint32_t *edge_ids,
                                  size_t edge_count,
                                  minplus_graph **graph);

// Closes the edges that have this id, or opens them again.
minplus_status minplus_graph_set_closed(minplus_graph *graph, uint32_t edge, bool is_closed);

// Makes a grid of open cells, in `MINPLUS_GRID_BYTES` of memory.
//
// `straight` and `diagonal` are the weights of its moves: 5 and 7, say. A diagonal weighs at least
// one straight move and less than two, or is 0 for a grid of four neighbours.
minplus_status minplus_grid_init(void *memory,
                                 size_t bytes,
                                 uint16_t width,
                                 uint16_t height,
                                 uint16_t straight,
                                 uint16_t diagonal,
                                 minplus_grid **grid);

// Blocks a cell, or opens it again.
minplus_status minplus_grid_set_blocked(minplus_grid *grid,
                                        uint16_t x,
                                        uint16_t y,
                                        bool is_blocked);

// Tells whether a cell is blocked.
minplus_status minplus_grid_is_blocked(const minplus_grid *grid,
                                       uint16_t x,
                                       uint16_t y,
                                       bool *is_blocked);

// Makes a planner for maps of at most `vertices`, in `MINPLUS_PLANNER_BYTES` of memory.
//
// At most `frontier` vertices can wait at once, or else a plan fails with `MINPLUS_TOO_SMALL`. A
// place for every vertex is always enough, and most maps need far fewer.
minplus_status minplus_planner_init(void *memory,
                                    size_t bytes,
                                    size_t vertices,
                                    size_t frontier,
                                    minplus_planner **planner);

// Begins a plan on a graph, which it keeps.
minplus_status minplus_planner_start_on_graph(minplus_planner *planner,
                                              const minplus_graph *graph,
                                              uint32_t source,
                                              uint32_t target);

// Begins a plan on a grid, which it keeps.
minplus_status minplus_planner_start_on_grid(minplus_planner *planner,
                                             const minplus_grid *grid,
                                             uint32_t source,
                                             uint32_t target);

// Begins a plan on a grid with a cost for each cell, by vertex, which adds to the weight of a move
// into it. It keeps both. Such a plan takes a step for each cell, and so is slower.
minplus_status minplus_planner_start_on_costed_grid(minplus_planner *planner,
                                                    const minplus_grid *grid,
                                                    const uint8_t *cell_costs,
                                                    size_t cell_count,
                                                    uint32_t source,
                                                    uint32_t target);

// Takes at most so many steps. `MINPLUS_OK` means that the path is found.
minplus_status minplus_planner_advance(minplus_planner *planner, size_t steps);

// Gives the cost of the whole path. Until that is found, it returns what `advance` did.
minplus_status minplus_planner_cost(minplus_planner *planner, uint32_t *cost);

// Takes the next edge off the path, or returns `MINPLUS_END`. Until the path is found, it returns
// what `advance` did.
minplus_status minplus_planner_next_hop(minplus_planner *planner, minplus_hop *hop);

// Gives the most vertices that have waited at once in the last plan: the frontier that it needs.
minplus_status minplus_planner_frontier_peak(const minplus_planner *planner, size_t *peak);

// Makes a search for graphs of at most `vertices`, in `MINPLUS_SEARCH_BYTES` of memory.
minplus_status minplus_search_init(void *memory,
                                   size_t bytes,
                                   size_t vertices,
                                   minplus_search **search);

// Begins a search from the nearest of `sources`, for the costs up to and including `cutoff`.
//
// It keeps the graph. `costs` needs an entry for each vertex, which this call clears. Leave it
// alone until `advance` returns `MINPLUS_OK`.
minplus_status minplus_search_start(minplus_search *search,
                                    const minplus_graph *graph,
                                    const uint32_t *sources,
                                    size_t source_count,
                                    uint32_t cutoff,
                                    uint32_t *costs,
                                    size_t capacity);

// Takes at most so many steps. `MINPLUS_OK` means that the costs are there.
minplus_status minplus_search_advance(minplus_search *search, size_t steps);

// Makes a checker for graphs of at most `vertices`, in `MINPLUS_CHECKER_BYTES` of memory.
minplus_status minplus_checker_init(void *memory,
                                    size_t bytes,
                                    size_t vertices,
                                    minplus_checker **checker);

// Begins to check that `costs` has, for each vertex, what a search with these arguments gives. It
// keeps the graph and both arrays. This call too may find `MINPLUS_WRONG_COSTS`.
minplus_status minplus_checker_start(minplus_checker *checker,
                                     const minplus_graph *graph,
                                     const uint32_t *sources,
                                     size_t source_count,
                                     uint32_t cutoff,
                                     const uint32_t *costs,
                                     size_t cost_count);

// Takes at most so many steps. It ends in `MINPLUS_OK` or `MINPLUS_WRONG_COSTS`.
minplus_status minplus_checker_advance(minplus_checker *checker, size_t steps);

// Opens the image at the start of `data`, in `MINPLUS_IMAGE_BYTES` of memory, and reads all of it
// to check its checksums. It keeps `data`, which may have any alignment.
minplus_status minplus_image_init(void *memory,
                                  size_t bytes,
                                  const void *data,
                                  size_t size,
                                  minplus_image **image);

// Likewise, but checks only its header. Damage elsewhere can then give an error or a wrong answer,
// but no crash and no endless loop.
minplus_status minplus_image_init_unverified(void *memory,
                                             size_t bytes,
                                             const void *data,
                                             size_t size,
                                             minplus_image **image);

// Checks at most the next `steps` times 32 bytes. `MINPLUS_OK` means that all are right.
minplus_status minplus_image_verify(minplus_image *image, size_t steps);

// Gives the numbers of vertices and of the graph file's edges.
minplus_status minplus_image_counts(const minplus_image *image, size_t *vertices, size_t *edges);

// Gives the slots that a router needs, as `minplus info` does.
minplus_status minplus_image_route_slots(const minplus_image *image, size_t *slots);

// Gives the decimal places of its costs and of its places: with 1, a 25 means 2.5. An image of
// floats that are not decimals has none, which is `MINPLUS_UNSUPPORTED`.
minplus_status minplus_image_decimals(const minplus_image *image,
                                      int32_t *of_costs,
                                      int32_t *of_places);

// Gives the vertex whose id is spelled so. The image must have been prepared with `--names`.
minplus_status minplus_image_vertex(const minplus_image *image, const char *name, uint32_t *vertex);

// Copies a vertex's id into `name`, and a zero after it. `length` is given its length without
// that zero, also with `MINPLUS_TOO_SMALL`.
minplus_status minplus_image_name(const minplus_image *image,
                                  uint32_t vertex,
                                  char *name,
                                  size_t capacity,
                                  size_t *length);

// Gives a vertex's place. The image must have been prepared with `--places` or `--coordinates`.
minplus_status minplus_image_place(const minplus_image *image,
                                   uint32_t vertex,
                                   int32_t *x,
                                   int32_t *y);

// Gives the vertex nearest to a point, which is given as a place is. Small islands are passed over.
// It reads every place, in one go.
minplus_status minplus_image_snap(const minplus_image *image,
                                  int32_t x,
                                  int32_t y,
                                  uint32_t *vertex);

// Makes a router, in `MINPLUS_ROUTER_BYTES` of memory. It keeps the image.
minplus_status minplus_router_init(void *memory,
                                   size_t bytes,
                                   const minplus_image *image,
                                   minplus_router **router);

// Begins a route.
minplus_status minplus_router_start(minplus_router *router, uint32_t source, uint32_t target);

// Takes at most so many steps, each of one vertex and its arcs. `MINPLUS_OK` means that the cost
// and the next hop are ready. Call it again to get the hop after that ready.
minplus_status minplus_router_advance(minplus_router *router, size_t steps);

// Gives the cost of the whole route. Until that is known, it returns what `advance` did.
minplus_status minplus_router_cost(minplus_router *router, uint32_t *cost);

// Takes the next edge off the route, after whatever steps that takes, or returns `MINPLUS_END`.
minplus_status minplus_router_next_hop(minplus_router *router, minplus_hop *hop);

// Makes a network of a copy of these edges. An edge's id is its position, and a vertex's is its
// number. `options` may be null.
minplus_status minplus_network_from_edges(uint32_t vertex_count,
                                          const uint32_t *tails,
                                          const uint32_t *heads,
                                          const double *weights,
                                          size_t edge_count,
                                          const minplus_options *options,
                                          minplus_network **network);

// Reads any graph file, map or full image that the command does. `options` may be null.
minplus_status minplus_network_from_file(const char *path,
                                         const minplus_options *options,
                                         minplus_network **network);

// Makes a network that shares this one's graph and whatever either prepares: one for each thread.
minplus_status minplus_network_clone(const minplus_network *network, minplus_network **clone);

// Makes a network of the same edges with a new weight for each, by id. Both ways of an edge take
// its weight. It shares the slow part of the preparation, and the old network carries on.
minplus_status minplus_network_with_weights(const minplus_network *network,
                                            const double *weights,
                                            size_t edge_count,
                                            minplus_network **reweighted);

// Likewise, with these edges closed both ways and the others as they are.
minplus_status minplus_network_without(const minplus_network *network,
                                       const uint32_t *edges,
                                       size_t edge_count,
                                       minplus_network **rest);

// Frees a network, and no other that was made from it. As with `free`, it may be null.
minplus_status minplus_network_free(minplus_network *network);

// Prepares now for quick routes and tables. Without it, queries prepare once they would gain.
minplus_status minplus_network_prepare(minplus_network *network);

// Gives the numbers of vertices and of edges. An edge that goes both ways counts once.
minplus_status minplus_network_counts(const minplus_network *network,
                                      size_t *vertices,
                                      size_t *edges);

// Gives the vertex whose id is spelled so.
minplus_status minplus_network_vertex(const minplus_network *network,
                                      const char *name,
                                      uint32_t *vertex);

// Gives the vertex nearest to a point, but none on a small island, and how many metres away it is.
// If the network's coordinates are not degrees, the point and the distance are in their unit. A
// network with none, or a point that is not on Earth, is `MINPLUS_INVALID_ARGUMENT`.
minplus_status minplus_network_snap(const minplus_network *network,
                                    double longitude,
                                    double latitude,
                                    uint32_t *vertex,
                                    double *distance);

// Copies a vertex's id into `name`, and a zero after it. `length` is given its length without
// that zero, also with `MINPLUS_TOO_SMALL`.
minplus_status minplus_network_name(const minplus_network *network,
                                    uint32_t vertex,
                                    char *name,
                                    size_t capacity,
                                    size_t *length);

// Copies one of the notices, which count from 0, as `minplus_network_name` does. They tell of choices
// made in reading the file or the weights, so show them to the user. `MINPLUS_END` follows the last.
minplus_status minplus_network_notice(const minplus_network *network,
                                      size_t index,
                                      char *text,
                                      size_t capacity,
                                      size_t *length);

// Gives the cost of a cheapest path, or returns `MINPLUS_UNREACHABLE`.
minplus_status minplus_network_cost(minplus_network *network,
                                    uint32_t source,
                                    uint32_t target,
                                    double *cost);

// Gives the path that the command does, or returns `MINPLUS_UNREACHABLE`. `count` is given the
// number of its hops, also with `MINPLUS_TOO_SMALL`. They are fewer than the vertices, unless a
// turn rule makes the path visit one twice.
minplus_status minplus_network_path(minplus_network *network,
                                    uint32_t source,
                                    uint32_t target,
                                    minplus_network_hop *hops,
                                    size_t capacity,
                                    size_t *count);

// Fills `costs` with a row for each source, of a cost for each target. Those above `cutoff` are
// `INFINITY`, which is also the cutoff for none. An error may leave some rows written.
minplus_status minplus_network_matrix(minplus_network *network,
                                      const uint32_t *sources,
                                      size_t source_count,
                                      const uint32_t *targets,
                                      size_t target_count,
                                      double cutoff,
                                      double *costs,
                                      size_t capacity);

// Why the last `minplus_network_` call to fail on this thread did, with the file, line or ids at
// fault. It lasts until the next such failure, and is empty before the first.
const char *minplus_network_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif
