//! The table of `--residuals` for control points.

use anyhow::Result;
use spline_io::internal::csv;
use tps_warp::Warp;

use super::read::Controls;
use crate::console::Console;
use crate::output::Output;

const HEADER: &str =
    "place,pixel,line,x,y,fitted_x,fitted_y,predicted_x,predicted_y,residual_x,residual_y,error,error_pixels";

/// `misses` has each point's target less the one that the others give it, where they do.
pub fn write(
    output: &Output,
    controls: &Controls,
    warp: &Warp,
    misses: &[Option<[f64; 2]>],
    console: &Console,
) -> Result<()> {
    let fitted =
        console.run("checking the points", |exec| warp.eval_many(&controls.points.pixels(), exec))?;
    output.write(|sink| {
        writeln!(sink, "{HEADER}")?;
        for (index, place) in controls.places.iter().enumerate() {
            let [pixel, line, x, y] = controls.points.point(index);
            let [dx, dy] = misses.get(index).copied().flatten().unwrap_or([f64::NAN; 2]);
            let (error, fitted) = (dx.hypot(dy), fitted.row(index));
            write!(sink, "{place},")?;
            csv::row(
                sink,
                [
                    pixel,
                    line,
                    x,
                    y,
                    fitted[0],
                    fitted[1],
                    x - dx,
                    y - dy,
                    dx,
                    dy,
                    error,
                    error / warp.resolution(),
                ],
            )?;
        }
        Ok(())
    })
}
