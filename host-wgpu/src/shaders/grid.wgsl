// How invocations are numbered. A dimension holds 65,535 groups, so a larger dispatch is folded
// into rows. `shaders::grid` is the host's side of this.

const GROUP = 64u;
const MOST_GROUPS = 65535u;
const ROW = 4096u;

fn invocation(group: vec3u, local: u32) -> u32 {
    return (group.y * ROW + group.x) * GROUP + local;
}

fn groups_for(invocations: u32) -> u32 {
    return (invocations + GROUP - 1u) / GROUP;
}

fn grid(invocations: u32) -> vec3u {
    let groups = groups_for(invocations);
    return select(vec3u(groups, 1u, 1u), vec3u(ROW, (groups + ROW - 1u) / ROW, 1u), groups > MOST_GROUPS);
}
