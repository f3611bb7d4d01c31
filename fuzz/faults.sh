# The faults that `scripts/fuzz faults` plants, one at a time. Each stays in bounds and panics
# nowhere, so only a comparison can find it.
#
#   fault NAME TARGET FILE RIGHT WRONG
#
# RIGHT must stand in FILE exactly once, and WRONG takes its place. TARGET must then fail.
# shellcheck shell=bash

fault weight-at-head searches core/src/graph/mod.rs \
    '*self.weights.get(slot)?' \
    '*self.weights.get(to_index(*self.heads.get(slot)?)).or(self.weights.get(slot))?'

fault wrapping-addition searches core/src/cost.rs \
    'self.wrapping_add(weight.into().min(room.into()) as Self)' \
    'if room == 0 { self } else {
         self.wrapping_add(Self::saturating_from(weight.into())).min(Self::SATURATED)
     }'

fault last-edges-cut-short searches core/src/graph/mod.rs \
    'Some(&[start]) => to_index(start)..self.heads.len(),' \
    'Some(&[start]) => to_index(start)..self.heads.len().saturating_sub(1).max(to_index(start)),'

fault decreasing-offset constructors core/src/graph/mod.rs \
    '[next, ..] if *next < *before' \
    '[next, ..] if *next < *before && after.len() == 1'

fault saturated-as-unreachable searches core/src/cost.rs \
    'cutoff.map_or(C::SATURATED, |cutoff| cutoff.min(C::SATURATED))' \
    'cutoff.unwrap_or(C::SATURATED).min(C::SATURATED - C::one())'

# The last lane of a vertex that the batch before reached keeps its cost.
fault stale-lane searches host-cpu/src/lanes/sweeper.rs \
    'fill(&mut lines[..used], far, crew);' \
    'let _ = crew;
     for line in &mut lines[..used] {
         let stale = line.lanes_mut::<T::Word>()[T::COUNT - 1];
         *line = far;
         if stale > T::clamped(0) {
             line.lanes_mut::<T::Word>()[T::COUNT - 1] = stale;
         }
     }'

# It is enough that some tight edge leads to a vertex, and that no edge can lower a cost.
fault cycle-vouches-for-itself checker core/src/checker.rs \
    '&& self.marks.get(vertex) != Some(&true)' \
    '&& self.marks.get(vertex) != Some(&true) && {
         let (graph, costs, limit) = (self.graph, self.costs, self.limit);
         let open = graph.whole.edges().enumerate().filter(|&(slot, _)| graph.is_open(slot));
         let offers = open.map(|(_, edge)| {
             (edge.head.index(), costs[edge.tail.index()].extend(edge.weight))
         });
         !offers.clone().any(|offer| offer == (vertex, cost))
             || offers.clone().any(|(head, offer)| offer < costs[head] && offer <= limit)
     }'

# A ray runs past the end of a wall on its left, where a path may have to turn.
fault missed-jump-point plans core/src/grid/bitmap.rs \
    '(left & !on(left, 1))' \
    '(left & !on(left, 1) & !on(left, 2))'

fault free-cycle-in-a-route compact core/src/image/router.rs \
    'there.extend(onward) < self.best' \
    'there.extend(onward) <= self.best'

# A vertex with few arcs offers the ways through itself in one direction only.
fault shortcut-one-way compact hierarchy/src/metric/customize.rs \
    'for (from, to) in [(i, j), (j, i)] {' \
    'for (from, to) in [(i, j)] {'

# Perfect customization compares an arc down with the cost of the way up.
fault pruned-by-the-way-back compact hierarchy/src/metric/prune.rs \
    '(weights[DOWN], back)]' \
    '(weights[DOWN], there)]'

fault halves-swapped compact core/src/image/unpack.rs \
    'Some([down, up]) => {' \
    'Some([up, down]) => {'

# A vertex that a second tight edge comes into takes that one as its own.
fault last-tie-wins routes src/solver/along/walk.rs \
    'select_unpredictable(KEEPS_ALL | enters, slot, idle)' \
    'select_unpredictable(KEEPS_ALL | enters | (place & 1 == 0), slot, idle)'

# Of two equally cheap shortcuts up from a vertex, the one whose path comes later is loaded.
fault later-shortcut-wins routes hierarchy/src/shortcuts/flows.rs \
    'compare(via_of(a.shortcut), via_of(b.shortcut), via_of)' \
    'compare(via_of(b.shortcut), via_of(a.shortcut), via_of)'

# A sweep takes a source's own vertex for one that its climb has not reached.
fault climb-misses-its-source gpu host-wgpu/src/shaders/sweep.wgsl \
    'vertex.first_rank <= vec4u(' \
    'vertex.first_rank < vec4u('
