//! Shows on a terminal that a long step goes on. A short step shows nothing, and nothing stays behind.

use std::{
    io::{self, IsTerminal},
    sync::mpsc::{self, RecvTimeoutError::Timeout},
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// For work that cannot tell how far it is.
pub(crate) fn during<T>(step: &'static str, work: impl FnOnce() -> T) -> T {
    during_steps(step, |_| work())
}

/// The same, where `work` names each step after the first.
pub(crate) fn during_steps<T>(
    first: &'static str,
    work: impl FnOnce(&dyn Fn(&'static str)) -> T,
) -> T {
    watch("{spinner} {msg}, {elapsed}", first, |bar| work(&|step| bar.set_message(step)))
}

/// `work` says how many bytes of a table it has read, and of how many.
pub(crate) fn reading<T>(work: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T) -> T {
    watch(
        "{spinner} {msg:8} {wide_bar} {decimal_bytes} of {decimal_total_bytes}",
        "Reading",
        |bar| {
            work(&|done, size| {
                bar.set_message(if done < size { "Reading" } else { "Indexing" });
                bar.set_length(size);
                bar.set_position(done);
            })
        },
    )
}

fn watch<T>(template: &str, step: &'static str, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let style = ProgressStyle::with_template(template).expect("the template is fixed");
    let bar = &ProgressBar::hidden().with_style(style).with_message(step);
    thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        let show = move || {
            if done.recv_timeout(QUIET) == Err(Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while done.recv_timeout(TICK) == Err(Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        };
        if io::stderr().is_terminal() {
            // Without a thread, the work only goes unseen.
            _ = thread::Builder::new().spawn_scoped(scope, show);
        }
        work(bar)
    })
}
