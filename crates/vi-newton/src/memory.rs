//! Whether a factorisation would fit in memory.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Asking takes time, and any machine has this many bytes to spare.
const MODEST: f64 = (64 << 20) as f64;

/// Whether so many more bytes can be used. A system may grant more than it has, so ask it both ways.
pub(crate) fn fits(bytes: f64) -> bool {
    bytes <= MODEST || (free().is_none_or(|free| bytes <= 0.8 * free as f64) && is_granted(bytes))
}

/// The free bytes of the machine or the container, where the system tells.
fn free() -> Option<u64> {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(memory).ok()?;
    // A container's cache of files counts as used, but gives way.
    let limits =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    limits.into_iter().chain(Some(system.available_memory()).filter(|&bytes| bytes > 0)).min()
}

fn is_granted(bytes: f64) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&trial);
    granted
}
