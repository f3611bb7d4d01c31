//! Costs and a path from an edge list: `cargo run --example path`.

fn main() -> Result<(), minplus::SolverError> {
    let mut solver = minplus::Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    println!("costs from 0: {:?}", solver.costs_from(0)?);
    if let Some(path) = solver.path(0, 2)? {
        println!("{:?} costs {}", Vec::from_iter(path.vertices()), path.cost());
    }
    Ok(())
}
