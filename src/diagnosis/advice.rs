//! What to do next, the gravest matter first.

use super::Diagnosis;
use crate::matrix::NO_TRIANGLE;
use crate::memory::describe;

/// A taxon needs this many distances to have one place in a tree.
const DISTANCES_TO_PLACE: usize = 3;

pub fn advise(facts: &Diagnosis) -> Vec<String> {
    let mut advice = Vec::new();
    let memory = facts.memory;
    if facts.components > 1 {
        advice.push(format!(
            "no single tree exists: add distances between the groups, or pass --components largest ({} of {} \
             taxa) or --components each",
            facts.groups[0].len(),
            facts.taxa
        ));
    }
    if memory.bionj_bytes > memory.limit_bytes {
        let way_out = if memory.nj_bytes <= memory.limit_bytes { "pass -m nj" } else { "use fewer taxa" };
        let needed = describe(memory.bionj_bytes);
        advice.push(format!("a build does not fit: {way_out}, or give it {needed} (see --max-memory)"));
    }
    if facts.taxa < 3 {
        advice.push("add taxa: fewer than three have only one tree".to_owned());
    } else if !facts.has_triangle {
        advice.push(NO_TRIANGLE.to_owned());
    }
    if let Some(stand_in) = facts.stand_in {
        advice.push(format!("if {0} stands for \"undefined\", pass --missing {0}", stand_in.value));
    }
    if let Some(asymmetry) = &facts.asymmetry {
        let [a, b] = &asymmetry.worst_pair;
        advice
            .push(format!("look at '{a}' and '{b}': if the halves of a matrix hold different measures, pick one with --triangle"));
    }
    let loose = facts.worst_connected.iter().filter(|taxon| taxon.known_distances < DISTANCES_TO_PLACE);
    let loose: Vec<String> = loose.map(|taxon| format!("'{}'", taxon.name)).collect();
    if !loose.is_empty() {
        advice.push(format!(
            "add distances for, or drop, taxa with fewer than {DISTANCES_TO_PLACE}, whose place is a guess: {}",
            loose.join(", ")
        ));
    }
    if !facts.identical_samples.is_empty() {
        advice.push("identical samples can stay, but their order within a group means nothing".to_owned());
    }
    if facts.components == 1 && memory.nj_bytes <= memory.limit_bytes {
        advice.push("build the tree with starjoin tree, and the same input and options".to_owned());
    }
    advice
}
