//! The cards that a scheduler gave this job. It names them in variables that Vulkan and DX12 do not read.

use super::info::AdapterInfo;

pub const NVIDIA: u32 = 0x10de;
const AMD: u32 = 0x1002;
const INTEL: u32 = 0x8086;

/// For each PCI vendor, the first that is set counts.
const VARIABLES: [(u32, &str); 4] = [
    (NVIDIA, "CUDA_VISIBLE_DEVICES"),
    (AMD, "ROCR_VISIBLE_DEVICES"),
    (AMD, "HIP_VISIBLE_DEVICES"),
    (INTEL, "ZE_AFFINITY_MASK"),
];

/// The variable, with its value, that keeps `card` from this job. `all` are the machine's adapters.
///
/// An entry is the start of a UUID, or a number, which counts a vendor's cards by PCI address as schedulers do.
/// As in CUDA, the list ends at any other entry. A card that cannot be told from another job's is withheld.
pub fn withholds(
    card: &AdapterInfo,
    all: &[AdapterInfo],
    variable: &dyn Fn(&str) -> Option<String>,
    uuid: &dyn Fn(&AdapterInfo) -> Option<String>,
) -> Option<String> {
    let mut names = VARIABLES.into_iter().filter(|&(vendor, _)| vendor == card.vendor);
    let (name, value) = names.find_map(|(_, name)| Some((name, variable(name)?)))?;
    let entries = value.split(',').map(str::trim);
    let entries: Vec<&str> =
        entries.take_while(|entry| entry.parse::<usize>().is_ok() || entry.starts_with("GPU-")).collect();

    let peers = all.iter().filter(|other| other.vendor == card.vendor && other.api == card.api);
    let before = peers.clone().filter(|other| other.bus < card.bus).count();
    // Without addresses, it could have any of several numbers.
    let mut numbers = before..before + peers.filter(|other| other.bus == card.bus).count();
    let is_given = numbers.all(|number| entries.iter().any(|entry| entry.parse() == Ok(number)))
        || uuid(card).is_some_and(|uuid| entries.iter().any(|entry| uuid.starts_with(entry)));
    (!is_given).then(|| format!("{name}={value}"))
}

/// From the Linux driver's account of the card.
pub fn nvidia_uuid(card: &AdapterInfo) -> Option<String> {
    let account = std::fs::read_to_string(format!("/proc/driver/nvidia/gpus/{}/information", card.bus));
    account.ok()?.lines().find_map(|line| Some(line.strip_prefix("GPU UUID:")?.trim().to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The places in `cards` of those that `setting` leaves.
    fn given(cards: &[(u32, &str)], setting: &str) -> Vec<usize> {
        let all: Vec<_> = cards.iter().map(|&(vendor, bus)| AdapterInfo::card("card", vendor, bus)).collect();
        let variable = |name: &str| Some(setting.strip_prefix(name)?.strip_prefix('=')?.to_owned());
        let uuid = |card: &AdapterInfo| Some(format!("GPU-{}-beef", card.bus));
        (0..all.len()).filter(|&place| withholds(&all[place], &all, &variable, &uuid).is_none()).collect()
    }

    #[test]
    fn each_vendors_variable_picks_among_its_own_cards() {
        let node = [(NVIDIA, "c1"), (AMD, "03"), (NVIDIA, "01"), (NVIDIA, "41"), (AMD, "02"), (INTEL, "00")];
        let cases: [(&str, &[usize]); 10] = [
            ("OTHER=0", &[0, 1, 2, 3, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=2", &[0, 1, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=1, 0", &[1, 2, 3, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=0,-1,1", &[1, 2, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=GPU-41-b", &[1, 3, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=", &[1, 4, 5]),
            ("CUDA_VISIBLE_DEVICES=NoDevFiles", &[1, 4, 5]),
            ("ROCR_VISIBLE_DEVICES=1", &[0, 1, 2, 3, 5]),
            ("HIP_VISIBLE_DEVICES=0", &[0, 2, 3, 4, 5]),
            ("ZE_AFFINITY_MASK=1", &[0, 1, 2, 3, 4]),
        ];
        for (setting, places) in cases {
            assert_eq!(given(&node, setting), places, "{setting}");
        }
    }

    #[test]
    fn cards_without_addresses_are_given_all_or_none() {
        assert_eq!(given(&[(NVIDIA, "")], "CUDA_VISIBLE_DEVICES=0"), [0]);
        assert_eq!(given(&[(NVIDIA, ""); 2], "CUDA_VISIBLE_DEVICES=0,1"), [0, 1]);
        assert!(given(&[(NVIDIA, ""); 2], "CUDA_VISIBLE_DEVICES=0").is_empty());
    }
}
