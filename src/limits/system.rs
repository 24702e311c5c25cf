//! What the system allows this process, and what it uses. Linux, macOS and Windows tell.

use std::hint::black_box;
use std::path::Path;
use std::sync::{LazyLock, Mutex};
use std::time::Duration;
use std::{fs, thread};

/// The default where the system does not say how much memory there is.
const FALLBACK_MEMORY: usize = 4 << 30;
/// The address space that a thread may take before it has done anything: its stack, and an arena of each allocator.
const MAPPED_BY_A_THREAD: usize = 192 << 20;
/// mimalloc gives freed memory back after 100 ms, and then only when it next frees a block of over 16 MiB.
const PURGE_DELAY: Duration = Duration::from_millis(120);
const HUGE_BLOCK: usize = 17 << 20;

/// The most that the process can have, in bytes.
#[derive(Clone, Copy)]
pub struct Ceilings {
    /// In the machine and in its control group.
    resident: Option<usize>,
    /// `ulimit -v`.
    address_space: Option<usize>,
    /// `ulimit -d`.
    data: Option<usize>,
}

impl Ceilings {
    pub fn find() -> Self {
        static RESIDENT: LazyLock<Option<usize>> = LazyLock::new(|| {
            let group = || group_ceiling(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
            machine_memory().into_iter().chain(cfg!(target_os = "linux").then(group).flatten()).min()
        });
        let [address_space, data] = mapping_limits();
        Self { resident: *RESIDENT, address_space, data }
    }

    /// Half of what the lowest leaves above `used`, since a buffer that grows is there twice for a moment.
    pub fn default_memory(&self, used: usize) -> usize {
        [self.resident, self.address_space, self.data]
            .into_iter()
            .flatten()
            .min()
            .map_or(FALLBACK_MEMORY, |all| all.saturating_sub(used) / 2)
    }

    /// How much more can be mapped, if there is a limit to that. Pages count whether or not they are ever used.
    pub fn mappable(&self, usage: &Usage) -> Option<usize> {
        let left = |ceiling: Option<usize>, used| Some(ceiling?.saturating_sub(used));
        left(self.address_space, usage.address_space).into_iter().chain(left(self.data, usage.data)).min()
    }
}

fn machine_memory() -> Option<usize> {
    cfg_select! {
        windows => { winsafe::GlobalMemoryStatusEx().ok()?.ullTotalPhys.try_into().ok() }
        target_os = "macos" => {
            use sysctl::{Ctl, Sysctl};
            Ctl::new("hw.memsize").and_then(|size| size.value_string()).ok()?.parse().ok()
        }
        _ => { figure(&read("/proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes.saturating_mul(1 << 10)) }
    }
}

/// `ulimit -v` and `ulimit -d`.
#[cfg(target_os = "linux")]
fn mapping_limits() -> [Option<usize>; 2] {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current.and_then(|bytes| bytes.try_into().ok()))
}

#[cfg(not(target_os = "linux"))]
fn mapping_limits() -> [Option<usize>; 2] {
    [None; 2]
}

pub fn is_mapping_limited() -> bool {
    mapping_limits() != [None; 2]
}

/// As many of the `wanted` threads as a `ulimit` leaves room for, which may be none.
pub fn affordable_threads(wanted: usize) -> usize {
    let mappable = is_mapping_limited().then(|| Ceilings::find().mappable(&Usage::now()?)).flatten();
    mappable.map_or(wanted, |bytes| wanted.min(bytes / MAPPED_BY_A_THREAD))
}

/// Runs `job` once the allocator has had the time, and an occasion, to give freed memory back to the system.
///
/// Threads take turns, so that one which has found the memory full of another's data looks again after that has failed.
pub fn after_purge<T>(job: impl FnOnce() -> T) -> T {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    thread::sleep(PURGE_DELAY);
    _ = black_box(&mut Vec::<u8>::new()).try_reserve_exact(HUGE_BLOCK);
    job()
}

/// The process's memory at one moment, in bytes.
pub struct Usage {
    pub resident: usize,
    address_space: usize,
    data: usize,
}

impl Usage {
    #[cfg(target_os = "linux")]
    pub fn now() -> Option<Self> {
        use std::io::Read;

        let mut line = [0; 160];
        let length = fs::File::open("/proc/self/statm").and_then(|mut file| file.read(&mut line)).ok()?;
        let mut pages = str::from_utf8(&line[..length]).ok()?.split(' ');
        let mut after = |skipped| pages.nth(skipped)?.parse::<usize>().ok()?.checked_mul(rustix::param::page_size());
        Some(Self { address_space: after(0)?, resident: after(0)?, data: after(3)? })
    }

    /// Nothing limits mapping here, so what is mapped is of no account.
    #[cfg(any(windows, target_os = "macos"))]
    pub fn now() -> Option<Self> {
        Some(Self { resident: memory_stats::memory_stats()?.physical_mem, address_space: 0, data: 0 })
    }

    #[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
    pub fn now() -> Option<Self> {
        None
    }
}

/// The lowest limit of the process's control groups and of those above them, in either version of the interface.
///
/// A container may show its own group at the root and still give its whole path, so missing folders are passed over.
fn group_ceiling(root: &Path, memberships: &str) -> Option<usize> {
    let ceiling = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(":/")?;
        let file = match controllers {
            "" => "memory.max",
            _ => controllers.split(',').any(|name| name == "memory").then_some("memory.limit_in_bytes")?,
        };
        Path::new(group)
            .ancestors()
            .filter_map(|group| figure(&read(root.join(controllers).join(group).join(file)), ""))
            .min()
    };
    memberships.lines().filter_map(ceiling).min()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number that follows `label` at the start of a line.
fn figure(text: &str, label: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_on_the_way_to_a_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/memory.max", "700\n"),
            ("a/b/memory.max", "max\n"),
            ("a/b/c/memory.max", "900\n"),
            ("memory/memory.limit_in_bytes", "800\n"),
            ("memory/a/memory.limit_in_bytes", "300\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        for (memberships, expected) in [
            ("0::/a/b/c\n", Some(700)),
            ("0::/\n", None),
            ("5:cpu:/a\n4:memory:/a\n0::/\n", Some(300)),
            ("5:cpu:/a\n4:memory:/docker/unseen\n", Some(800)),
        ] {
            assert_eq!(group_ceiling(root.path(), memberships), expected, "{memberships}");
        }
    }
}
