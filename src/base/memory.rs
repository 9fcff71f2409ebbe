//! How much memory the process has, and how much more the system would give it.

use std::fs::read_to_string;
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub struct Memory {
    pub resident: u64,
    /// Address space.
    mapped: u64,
}

/// Only Linux says what its caps are. Elsewhere there is none but the user's bound.
static CAPS: LazyLock<Memory> = LazyLock::new(|| {
    let group = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let resident = [
        number_after(&format!("/sys/fs/cgroup{group}/memory.max"), ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number_after("/proc/meminfo", "MemTotal:").saturating_mul(1 << 10),
    ];
    let mapped = ["Max address space", "Max data size"].map(|name| number_after("/proc/self/limits", name));
    Memory { resident: resident.into_iter().fold(u64::MAX, u64::min), mapped: mapped[0].min(mapped[1]) }
});

fn number_after(path: &str, start: &str) -> u64 {
    let text = read_to_string(path).unwrap_or_default();
    text.lines().find_map(|line| line.strip_prefix(start)?.split_whitespace().next()?.parse().ok()).unwrap_or(u64::MAX)
}

impl Memory {
    pub fn now() -> Self {
        let usage = memory_stats::memory_stats().map_or((0, 0), |usage| (usage.physical_mem, usage.virtual_mem));
        Self { resident: usage.0 as u64, mapped: usage.1 as u64 }
    }

    /// The system's cap, if so many more bytes would come near it. The last third is kept for lists that
    /// double between two looks, and for the report.
    pub fn near_cap(self, bytes: u64) -> Option<u64> {
        let pairs = [(self.resident, CAPS.resident), (self.mapped, CAPS.mapped)];
        pairs.into_iter().find(|&(used, cap)| used.saturating_add(bytes) > cap / 3 * 2).map(|(_, cap)| cap)
    }
}
