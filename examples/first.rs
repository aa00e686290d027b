//! Computes |M|² and a colour correlator at one point.

use bornite::{Model, Points, Process, Values};

fn main() -> bornite::Result<()> {
    let process = Process::new(&Model::new(), "g g > t t~ g")?;
    let p = process.random_point(1000.0, 1)?; // or your own (E, px, py, pz) for each leg
    let (mut born, mut colour) = ([0.0], [0.0; 5 * 5]);
    let values = Values::new().born(&mut born).colour(&mut colour);
    process.compute(Points::new(&p), values)?;
    println!("|M|^2 = {:.8e}, <T0.T2> = {:.8e}", born[0], colour[2]);
    Ok(())
}
