//! Runs the benchmarks of the Python package.

use std::{path::Path, process::Command};

use crate::{
    bench::{Bench, Fallible, PROGRAM},
    forms::{self, Form},
};

pub(crate) fn compare(bench: &Bench, python: &Path) -> Fallible<()> {
    let market =
        forms::written(bench, &bench.generate(("20,000", "city --students 20000"))?, Form::Policy)?;
    let scripts = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fairseat-py/benches");
    let [mut frames, mut cluster] = [(); 2].map(|()| Command::new(python));
    frames
        .arg(scripts.join("frames.py"))
        .arg(PROGRAM)
        .arg(market)
        .arg(format!("--rounds={}", bench.options.rounds));
    cluster.arg(scripts.join("cluster.py"));
    for mut script in [frames, cluster] {
        if !script.status()?.success() {
            return Err(format!("{script:?} failed").into());
        }
        println!();
    }
    Ok(())
}
