//! Short jobs on a rayon pool whose threads stay awake. Waking a thread takes a good part of such a job's time.

use std::sync::Arc;

/// Takes jobs from the pool until nobody else holds the token. A panic drops its token, so none is waited for in vain.
fn help_while_held(token: &Arc<()>) {
    while Arc::strong_count(token) > 1 {
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            std::thread::yield_now();
        }
    }
}

/// Runs `work` on this thread of a pool, while the others look out for its jobs.
pub fn awake<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let token = Arc::new(());
    rayon::scope(|scope| {
        let leader = rayon::current_thread_index();
        let _held = token.clone();
        let token = &token;
        scope.spawn_broadcast(move |_, context| {
            if Some(context.index()) != leader {
                help_while_held(token);
            }
        });
        work()
    })
}

/// Does a job for each item, the first on this thread.
pub fn each<T: Send>(mut items: impl Iterator<Item = T> + Send, job: impl Fn(T) + Sync) {
    let token = Arc::new(());
    let job = &job;
    rayon::scope(|scope| {
        let first = items.next();
        for (item, held) in items.zip(std::iter::repeat_with(|| token.clone())) {
            scope.spawn(move |_| {
                job(item);
                drop(held);
            });
        }
        first.into_iter().for_each(job);
        help_while_held(&token);
    });
}
