//! What the system allows this process, and what it uses. Only Linux tells.

use std::fs;
use std::path::Path;

/// The default where the system does not say how much memory there is.
const FALLBACK_MEMORY: usize = 4 << 30;
/// The address space that a thread may take before it has done anything: its stack, and an arena of each allocator.
const MAPPED_BY_A_THREAD: usize = 192 << 20;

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
        let ([address_space, data], groups) = (mapping_limits(), read("/proc/self/cgroup"));
        let machine = kilobytes(&read("/proc/meminfo"), "MemTotal:");
        Self {
            resident: machine.into_iter().chain(group_ceiling(Path::new("/sys/fs/cgroup"), &groups)).min(),
            address_space,
            data,
        }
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
        let left = |ceiling: Option<usize>, label| Some(ceiling?.saturating_sub(kilobytes(&usage.0, label)?));
        left(self.address_space, "VmSize:").into_iter().chain(left(self.data, "VmData:")).min()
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
    let mappable = is_mapping_limited().then(|| Ceilings::find().mappable(&Usage::now())).flatten();
    mappable.map_or(wanted, |bytes| wanted.min(bytes / MAPPED_BY_A_THREAD))
}

/// The process's memory at one moment.
pub struct Usage(String);

impl Usage {
    pub fn now() -> Self {
        Self(read("/proc/self/status"))
    }

    pub fn resident(&self) -> Option<usize> {
        kilobytes(&self.0, "VmRSS:")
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

fn kilobytes(text: &str, label: &str) -> Option<usize> {
    figure(text, label).map(|kilobytes| kilobytes.saturating_mul(1 << 10))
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
