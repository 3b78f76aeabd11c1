//! Disjoint sets of numbers.

pub struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect() }
    }

    /// The smallest number in the set of `member`.
    pub fn first(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Returns whether the two were apart.
    pub fn unite(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.first(a), self.first(b));
        self.parents[a.max(b)] = a.min(b);
        a != b
    }

    /// The sets, each in rising order, by their first members.
    pub fn into_lists(mut self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.parents.len()];
        for member in 0..lists.len() {
            lists[self.first(member)].push(member);
        }
        lists.retain(|list| !list.is_empty());
        lists
    }
}
