//! What can be settled only when every value is in.

use rayon::prelude::*;

use super::MatrixBuilder;
use super::meaning::{Claim, Conversion, Evidence, convert_identities};
use crate::error::{Error, Result};
use crate::io::findings::{Asymmetry, Findings, Reading};
use crate::io::stand_in::{Outlier, StandIn, refuse_negative_code};
use crate::io::{Values, limits};
use crate::matrix::{StoredMatrix, require_names};
use crate::threads::CELLS_PER_TASK;

impl MatrixBuilder {
    pub fn finish(mut self, names: Vec<String>) -> Result<Reading> {
        names.iter().try_for_each(|name| limits::require_name_length(name))?;
        require_names(&names)?;
        self.flush()?;
        self.reserve(names.len())?;
        self.diagonal.resize(names.len(), f32::NAN);
        let mut summary = self.halves[0];
        summary.add(self.halves[1]);
        let (diagonal, pattern) = (&self.diagonal, &self.pattern);
        let mut evidence =
            Evidence { claim: self.claim, is_users: self.has_users_word, summary, diagonal, pattern };
        // A title that says `similarity` fits identities, and scores of any size.
        let is_titled_identity = self.claim == Claim::Is(Values::Identity) && !self.has_users_word;
        if is_titled_identity && (evidence.scale().is_none() || summary.negative > 0) {
            evidence.claim = Claim::Is(Values::Similarity);
        }
        let identity = evidence.identity_scale();

        // An identity of 0 means that nothing aligned.
        let zeros_are_blank = matches!(identity, Ok(Some(_))) || self.has_half_of_zeros();
        let mut conflicts = self.cells.between_values;
        if !zeros_are_blank {
            conflicts.add(self.cells.with_zero);
        }
        let values_in_a_half = self.halves[0].positive.max(self.halves[1].positive);
        if self.triangle.is_none()
            && 2 * conflicts.count > values_in_a_half
            && let Some(disagreement) = conflicts.halves.disagreement(conflicts.count)
        {
            return Err(Error::input(format!(
                "the two halves seem to hold different measures, such as FST and p-values: {disagreement}; pass \
                 --triangle lower or --triangle upper, or --triangle both for their mean"
            )));
        }
        let identity = identity?;

        let (lone_zero, share) = if zeros_are_blank { (f32::NAN, 1.0) } else { (0.0, 0.5) };
        let mut packed = self.cells.into_values(move |cell| {
            let faced_zero = if cell == 0.0 { lone_zero } else { -cell * share };
            if cell.is_sign_negative() { faced_zero } else { cell }
        });
        let range = [summary.least_positive, summary.greatest];
        let signed = self.negatives.map(|negatives| negatives.added_to(&packed));
        let (are_similarities, doubt) = match identity {
            Some(_) => (false, evidence.doubt_of_similarities(&packed, &names)),
            None => {
                if !self.has_users_word
                    && !matches!(evidence.claim, Claim::Is(Values::Similarity | Values::Kinship))
                {
                    Outlier::refuse_code(&packed, pattern, &names, range, self.missing_above)?;
                }
                evidence.are_similarities(signed.as_deref().unwrap_or(&packed), &names)?
            }
        };
        if identity.is_none() && !are_similarities && !self.has_users_word {
            refuse_negative_code(summary.least_negative, summary.greatest)?;
        }
        let conversion = match identity {
            Some(scale) => convert_identities(&mut packed, scale),
            None if are_similarities => {
                packed = signed.unwrap_or(packed);
                evidence.convert_similarities(&mut packed)
            }
            None => Conversion::None,
        };
        let ceiling = self.missing_above.map_or(f32::INFINITY, |ceiling| ceiling as f32);
        let pairs_above = if self.missing_above.is_some() { remove_above(&mut packed, ceiling) } else { 0 };

        let (i, j) = conflicts.worst_pair;
        let asymmetry = (conflicts.count > 0).then(|| Asymmetry {
            pairs: conflicts.count,
            worst_pair: [names[i].clone(), names[j].clone()],
            worst_values: conflicts.worst_values,
        });
        let are_distances = conversion == Conversion::None;
        let may_have_stand_in =
            are_distances && (summary.greatest.fract() == 0.0 || summary.greatest > ceiling);
        let stand_in = may_have_stand_in.then(|| StandIn::find(&packed)).flatten();
        let outlier = (are_distances && stand_in.is_none() && !self.has_users_word)
            .then(|| Outlier::find(&packed, pattern, &names, range))
            .flatten();
        let findings = Findings {
            layout: self.layout,
            conversion,
            doubt: outlier.map(|it| it.to_string()).or(doubt.map(str::to_owned)),
            asymmetry,
            negative_values: if are_similarities { 0 } else { summary.negative },
            stand_in,
            pairs_above,
        };
        Ok((StoredMatrix::new(names, self.pattern, packed), findings))
    }

    fn has_half_of_zeros(&self) -> bool {
        let [lower, upper] = self.halves.map(|half| half.positive);
        lower.min(upper) == 0 && 2 * self.cells.with_zero.count > lower.max(upper)
    }
}

/// Makes the values above `ceiling` missing, and returns their number.
fn remove_above(packed: &mut [f32], ceiling: f32) -> usize {
    let remove = |count: u32, value: &mut f32| {
        let is_above = *value > ceiling;
        *value = if is_above { f32::NAN } else { *value };
        count.wrapping_add(is_above.into())
    };
    packed.par_chunks_mut(CELLS_PER_TASK).map(|values| values.iter_mut().fold(0, remove) as usize).sum()
}
