//! The time and memory of one process.

use std::ffi::{OsStr, OsString};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::shell::show;

/// The best of this many runs counts, since other work on the machine only ever adds time.
const RUNS: usize = 5;

#[derive(Clone, Copy)]
pub struct Usage {
    /// Seconds of all threads, in the program and in the kernel.
    pub cpu: f64,
    /// Seconds on the clock.
    pub wall: f64,
    /// The most memory held, in bytes.
    pub memory: f64,
}

/// Linux charges a new process with the memory of the one that started it, so a small one does that: see [`report()`].
pub fn once(command: &mut Command) -> Result<Usage> {
    let mut starter = Command::new(std::env::current_exe()?);
    starter.args(["usage-of", "--"]).arg(command.get_program()).args(command.get_args());
    let output = starter.current_dir(command.get_current_dir().unwrap_or(".".as_ref())).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let [cpu, wall, memory] = serde_json::from_slice(&output.stdout)?;
    Ok(Usage { cpu, wall, memory })
}

/// Runs a program with its arguments, and prints what it used for [`once`] to read.
pub fn report(program: &OsStr, arguments: &[OsString]) -> Result<()> {
    let (mut command, start) = (Command::new(program), Instant::now());
    let command = command.args(arguments);
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let ended = child.with_context(|| format!("cannot start `{}`", show(command)))?.wait4()?;
    ensure!(ended.status.success(), "`{}` failed ({})", show(command), ended.status);
    let (cpu, wall) = (ended.rusage.utime + ended.rusage.stime, start.elapsed());
    println!("{:?}", [cpu.as_secs_f64(), wall.as_secs_f64(), ended.rusage.maxrss as f64]);
    Ok(())
}

/// The best of several runs of each command. They take turns, so that a slow spell of the machine hits all alike.
pub fn side_by_side<const N: usize>(mut commands: [&mut Command; N]) -> Result<[Usage; N]> {
    let mut bests = [Usage { cpu: f64::INFINITY, wall: f64::INFINITY, memory: 0.0 }; N];
    for _ in 0..RUNS {
        for (best, command) in bests.iter_mut().zip(&mut commands) {
            let Usage { cpu, wall, memory } = once(command)?;
            *best =
                Usage { cpu: best.cpu.min(cpu), wall: best.wall.min(wall), memory: best.memory.max(memory) };
        }
    }
    Ok(bests)
}

pub fn best(command: &mut Command) -> Result<Usage> {
    Ok(side_by_side([command])?[0])
}
