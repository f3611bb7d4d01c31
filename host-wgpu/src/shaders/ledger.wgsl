// Counts the passes that have run to their end. link/ledger.rs explains why.

struct Ledger {
    passes: u32,
    // A pass of copies cannot count. It ends by zeroing this, and the next pass counts for it.
    awaits_copies: u32,
}

@group(0) @binding(1) var<storage, read_write> ledger: Ledger;

@compute @workgroup_size(1)
fn count_pass() {
    ledger.passes += 1u + u32(ledger.awaits_copies == 0u);
    ledger.awaits_copies = 1u;
}
