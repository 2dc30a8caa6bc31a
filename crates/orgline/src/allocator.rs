//! The program's allocator.

use std::time::Duration;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc hands freed memory back to the system a second later, but only in the course of other work. Without
/// this, a quiet server would keep all that its start or an import had needed.
pub(crate) async fn keep_returning_freed_memory() {
    loop {
        tokio::time::sleep(Duration::from_secs(1)).await;
        // SAFETY: `mi_collect` takes no pointer, and any thread may call it at any time.
        #[allow(unsafe_code, reason = "the allocator's safe wrapper does not offer this call")]
        unsafe {
            libmimalloc_sys::mi_collect(false);
        }
    }
}
