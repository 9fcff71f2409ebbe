//! How much memory the process has, and how much more the system would give it.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub struct Memory {
    pub resident: u64,
    /// Address space.
    mapped: u64,
}

/// Only Linux says what its caps are. Elsewhere there is none but the user's bound.
static CAPS: LazyLock<Memory> = LazyLock::new(|| {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let resident = [
        group_limit(Path::new("/sys/fs/cgroup"), &groups),
        number_after("/proc/meminfo", "MemTotal:").saturating_mul(1 << 10),
    ];
    let mapped = ["Max address space", "Max data size"].map(|name| number_after("/proc/self/limits", name));
    Memory { resident: resident.into_iter().fold(u64::MAX, u64::min), mapped: mapped[0].min(mapped[1]) }
});

/// The least limit on the way from each of the process's control groups to its root.
fn group_limit(mount: &Path, groups: &str) -> u64 {
    let mut least = u64::MAX;
    for line in groups.lines() {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(controllers), Some(group)) = (fields.next(), fields.next()) else { continue };
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|one| one == "memory") => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => continue,
        };
        // A container may see only the upper end of this way, as its own root.
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            least = least.min(number_after(root.join(ancestor).join(file), ""));
        }
    }
    least
}

fn number_after(path: impl AsRef<Path>, start: &str) -> u64 {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> u64 {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        group_limit(mount.path(), groups)
    }

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let files = [("a/b/c/memory.max", "max\n"), ("a/b/memory.max", "900\n"), ("a/memory.max", "500\n")];
        assert_eq!(limit("0::/a/b/c\n", &files), 500);
        assert_eq!(limit("0::/other\n", &files), u64::MAX);
        assert_eq!(limit("0::/\n", &[("memory.max", "700\n")]), 700);
    }

    #[test]
    fn version_one_is_followed_in_its_own_hierarchy() {
        let files = [("memory/a/b:c/memory.limit_in_bytes", "300\n"), ("memory/memory.limit_in_bytes", "800\n")];
        assert_eq!(limit("5:cpu:/x\n4:blkio,memory:/a/b:c\n0::/\n", &files), 300);
        assert_eq!(limit("5:cpu:/a/b:c\n4:memory:/not/mounted\n", &files), 800);
    }
}
