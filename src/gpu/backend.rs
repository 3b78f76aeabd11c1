//! A run's devices: when they are opened, and what happens when one fails.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, MutexGuard, Once, OnceLock};

use super::adapter::{Adapters, may_have_hardware};
use super::auto::{Phase, Rates, Referee};
use super::cards::{Cards, Lease};
use super::device::Device;
use super::link::Link;
use super::settings::Settings;
use super::usage::{Account, Usage};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result};

/// With two batches on a card, the host works on one while the card works on the other.
const BATCHES_A_CARD: usize = 2;

pub struct Gpu {
    pub(super) settings: Settings,
    /// Found when first needed. `None` if no adapter suits.
    cards: OnceLock<Result<Option<Cards>>>,
    pub(super) referee: Referee,
    is_shared_out: Arc<AtomicBool>,
    /// After it, no device is offered anything.
    failure: OnceLock<Error>,
    warning: Once,
    /// The whole run's, since a replicate's own context tells the user nothing.
    pub(super) run_ctx: Context,
}

impl Gpu {
    /// For `--backend gpu`: takes any adapter, and fails when it does.
    pub fn open(adapter: Option<&str>, ctx: &Context) -> Result<Self> {
        let gpu = Self::new(Settings::forced(adapter), ctx);
        gpu.device()?;
        Ok(gpu)
    }

    /// For `--backend auto`: loads no driver until a phase is long, takes only a hardware adapter that is
    /// measured to be faster, and after a failure warns and leaves the rest to the CPU.
    pub fn when_worthwhile(adapter: Option<&str>, threads: usize, ctx: &Context) -> Option<Self> {
        (adapter.is_some() || may_have_hardware()).then(|| Self::new(Settings::auto(adapter, threads), ctx))
    }

    pub fn new(settings: Settings, ctx: &Context) -> Self {
        Self {
            referee: Referee::new(
                Arc::clone(&settings.timer),
                settings.shortest_phase,
                settings.threads,
                ctx,
            ),
            settings,
            cards: OnceLock::new(),
            is_shared_out: Arc::default(),
            failure: OnceLock::new(),
            warning: Once::new(),
            run_ctx: ctx.clone(),
        }
    }

    /// `None` if no device was opened, or if `auto` only timed one.
    pub fn usage(&self) -> Option<Usage> {
        let usage = self.cards.get()?.as_ref().ok()?.as_ref()?.usage();
        let failure = self.failure.get().map(Error::to_string);
        (self.settings.forced || usage.total().submits > 0).then_some(Usage { failure, ..usage })
    }

    /// Lets every card take work from now on. If forced, returns how many batches keep them busy.
    pub fn share_out(&self) -> Option<usize> {
        self.is_shared_out.store(true, Ordering::Relaxed);
        self.settings.forced.then(|| self.cards().ok().flatten().map_or(1, Cards::in_use) * BATCHES_A_CARD)
    }

    #[cfg(feature = "internals")]
    pub fn has_loaded_drivers(&self) -> bool {
        self.cards.get().is_some()
    }

    /// The first card's.
    pub fn device(&self) -> Result<Option<&Arc<Device>>> {
        self.cards()?.map(|cards| cards.device(0)).transpose()
    }

    fn cards(&self) -> Result<Option<&Cards>> {
        self.cards.get_or_init(|| self.find_cards()).as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    fn find_cards(&self) -> Result<Option<Cards>> {
        let (settings, adapters) = (&self.settings, Adapters::find());
        let mut chosen = adapters.choose(settings.adapter.as_deref())?;
        match chosen.first().map(|(info, _)| info.clone()) {
            Some(first) if settings.allow_software || !first.is_software() => {
                // Only the first is timed.
                chosen.retain(|(info, _)| settings.forced || info.name == first.name);
                Ok(Some(Cards::new(chosen, settings.binding_bytes, Arc::clone(&self.is_shared_out))))
            }
            Some(info) if settings.adapter.is_some() => {
                Err(Error::device(format!("{info} is slower than the CPU, so only --backend gpu uses it")))
            }
            None if settings.forced => Err(Error::device(match adapters.withheld.first() {
                Some(card) => {
                    format!("no GPU adapter was found but {card}; ask for a GPU, or use --backend auto")
                }
                None => {
                    "no GPU adapter was found; install a Vulkan, Metal or DX12 driver, or use --backend auto"
                        .into()
                }
            })),
            _ => Ok(None),
        }
    }

    /// Under `auto` a full card leaves the matrix to the CPU, which bounds its memory and keeps both busy.
    pub(super) fn lease(&self) -> Result<Option<Lease>> {
        let most = if self.settings.forced { usize::MAX } else { BATCHES_A_CARD };
        self.cards()?.map_or(Ok(None), |cards| cards.lease(most))
    }

    pub(super) fn link(&self, account: Account) -> Result<Option<MutexGuard<'_, Link>>> {
        self.cards()?.map(|cards| cards.link(account)).transpose()
    }

    /// The rates of a phase to which `operations` are added, once it is long and if there is a device.
    pub(super) fn rates(&self, phase: Phase, operations: f64) -> Result<Option<Rates>> {
        self.referee.rates(
            phase,
            operations,
            || self.settings.timer.cpu(phase, &self.run_ctx),
            || self.device(),
        )
    }

    pub(super) fn warn_once(&self, message: String) {
        self.warning.call_once(|| self.run_ctx.warn(message));
    }

    /// `None` leaves it to the CPU. A failure is kept for [`Self::require_no_failure`], or under `auto` is one warning.
    pub(super) fn attempt<T>(&self, work: impl FnOnce() -> Result<Option<T>>) -> Option<T> {
        let outcome = if self.failure.get().is_some() { Ok(None) } else { work() };
        outcome.unwrap_or_else(|error| {
            let warning = format!("{error}; carrying on with the CPU, which gives the same result");
            if self.failure.set(error).is_ok() && !self.settings.forced {
                self.run_ctx.warn(warning);
            }
            None
        })
    }

    /// Under `auto` the CPU makes up for any failure, so only a forced run ends.
    pub(super) fn require_no_failure(&self) -> Result<()> {
        match self.failure.get().filter(|_| self.settings.forced) {
            Some(error) if error.kind() == ErrorKind::Device => {
                Err(Error::device(format!("{error}; --backend simd gives the same result on the CPU")))
            }
            failure => failure.cloned().map_or(Ok(()), Err),
        }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Gpu").field("settings", &self.settings).finish_non_exhaustive()
    }
}
