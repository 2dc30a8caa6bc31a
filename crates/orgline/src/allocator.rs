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

/// Has another core take that much memory from the system, and leave it with the allocator. The system clears each page
/// when it is first touched, which is a tenth to a third of an import's time if the one writer has to wait for it.
pub(crate) fn touch_ahead(bytes: usize) {
    const WORTHWHILE: usize = 16 << 20;
    const MOST: usize = 320 << 20;
    const PAGE: usize = 4096;
    let touch = move || {
        let mut memory = Vec::<u8>::new();
        if memory.try_reserve_exact(bytes.min(MOST)).is_ok() {
            memory.spare_capacity_mut().iter_mut().step_by(PAGE).for_each(|byte| _ = byte.write(1));
            std::hint::black_box(&mut memory);
        }
    };
    if bytes >= WORTHWHILE {
        // Without the thread the import is only slower.
        drop(std::thread::Builder::new().spawn(touch));
    }
}
