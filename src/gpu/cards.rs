//! The cards of one run, each opened when it is first needed, and which of them gets a piece of work.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::device::Device;
use super::info::AdapterInfo;
use super::link::Link;
use super::usage::{Account, Usage};
use crate::error::{Error, Result};
use crate::threads::lock;

/// Short tasks under way on a card. Enough to keep it busy, and it bounds their staging memory. A guess.
const LINKS_A_CARD: usize = 4;

struct Card {
    info: AdapterInfo,
    adapter: wgpu::Adapter,
    device: OnceLock<Result<Arc<Device>>>,
    links: [OnceLock<Mutex<Link>>; LINKS_A_CARD],
    /// Cloned by each [`Lease`], so its count is the card's load.
    tenants: Arc<()>,
}

/// A place for matrices to stay on a card.
pub struct Lease {
    pub device: Arc<Device>,
    _tenant: Arc<()>,
}

pub struct Cards {
    cards: Vec<Card>,
    binding_bytes: usize,
    usage: Arc<Mutex<Usage>>,
    is_shared_out: Arc<AtomicBool>,
    tasks: AtomicUsize,
    leases: Mutex<usize>,
}

impl Cards {
    /// `chosen` are at least one. Only the first is used until `is_shared_out`.
    pub fn new(
        chosen: Vec<(AdapterInfo, wgpu::Adapter)>,
        binding_bytes: usize,
        is_shared_out: Arc<AtomicBool>,
    ) -> Self {
        let usage = Arc::new(Mutex::new(Usage::new(chosen.iter().map(|(info, _)| info.clone()).collect())));
        let card = |(info, adapter)| Card {
            info,
            adapter,
            device: OnceLock::new(),
            links: Default::default(),
            tenants: Arc::default(),
        };
        let cards = chosen.into_iter().map(card).collect();
        Self { cards, binding_bytes, usage, is_shared_out, tasks: AtomicUsize::new(0), leases: Mutex::new(0) }
    }

    pub fn usage(&self) -> Usage {
        lock(&self.usage).clone()
    }

    pub fn in_use(&self) -> usize {
        if self.is_shared_out.load(Ordering::Relaxed) { self.cards.len() } else { 1 }
    }

    pub fn device(&self, number: usize) -> Result<&Arc<Device>> {
        let Card { info, adapter, device, .. } = &self.cards[number];
        let open = || Device::open(info, adapter, self.binding_bytes, (Arc::clone(&self.usage), number));
        device.get_or_init(|| open().map(Arc::new)).as_ref().map_err(Error::clone)
    }

    /// For a short task; the cards take turns. Start no parallel work while holding it: a stolen job could wait for it.
    pub fn link(&self, account: Account) -> Result<MutexGuard<'_, Link>> {
        let (turn, cards) = (self.tasks.fetch_add(1, Ordering::Relaxed), self.in_use());
        let (device, links) = (self.device(turn % cards)?, &self.cards[turn % cards].links);
        let link = |place: usize| links[place].get_or_init(|| Mutex::new(Link::new(device, account)));
        let idle = (0..LINKS_A_CARD).find_map(|place| link(place).try_lock().ok());
        let mut link = idle.unwrap_or_else(|| lock(link(turn / cards % LINKS_A_CARD)));
        link.account = account;
        Ok(link)
    }

    /// On the card with the fewest leases, unless it has `most`. Equals take turns.
    pub fn lease(&self, most: usize) -> Result<Option<Lease>> {
        let (mut leases, cards) = (lock(&self.leases), self.in_use());
        let load = |number: &usize| Arc::strong_count(&self.cards[*number].tenants) - 1;
        let least = (*leases..*leases + cards).map(|turn| turn % cards).min_by_key(load);
        let Some(number) = least.filter(|number| load(number) < most) else { return Ok(None) };
        let tenant = Arc::clone(&self.cards[number].tenants);
        *leases += 1;
        drop(leases);
        Ok(Some(Lease { device: Arc::clone(self.device(number)?), _tenant: tenant }))
    }
}
