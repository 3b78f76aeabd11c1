//! The quartets that two anchors of any degree have in common.

/// A row or a column: its filled cells, as (place across, leaves), and their sum.
#[derive(Default)]
struct Line {
    cells: Vec<(usize, i128)>,
    sum: i128,
}

/// How many leaves lie beyond side i of one anchor and side j of the other. Empty cells are not stored.
#[derive(Default)]
pub struct Table {
    rows: Vec<Line>,
    columns: Vec<Line>,
}

/// Sums over a line's cells x, each in a crossing line with sum s.
#[derive(Clone, Copy)]
struct Moments {
    /// Of x².
    squares: i128,
    /// Of x s.
    crossed: i128,
}

impl Table {
    pub fn reset(&mut self, rows: usize, columns: usize) {
        for (lines, count) in [(&mut self.rows, rows), (&mut self.columns, columns)] {
            lines.resize_with(count, Line::default);
            for line in lines {
                line.cells.clear();
                line.sum = 0;
            }
        }
    }

    /// Fills a cell, at most once.
    pub fn add(&mut self, row: usize, column: usize, leaves: u64) {
        if leaves > 0 {
            for (line, across) in [(&mut self.rows[row], column), (&mut self.columns[column], row)] {
                line.cells.push((across, leaves.into()));
                line.sum += i128::from(leaves);
            }
        }
    }

    /// Four for each quartet that has the same shape at both anchors, and one for each that is resolved
    /// otherwise. Over all pairs of anchors, the first kind is met twice and the second four times.
    pub fn overlap(&self) -> i128 {
        let (of_rows, of_columns) = (moments(&self.rows, &self.columns), moments(&self.columns, &self.rows));
        let leaves: i128 = self.rows.iter().map(|row| row.sum).sum();
        let cell_squares: i128 = of_rows.iter().map(|row| row.squares).sum();
        let line_squares: i128 = self.rows.iter().chain(&self.columns).map(|line| line.sum * line.sum).sum();
        let mut total = self.rectangles();
        for (row, &in_row) in self.rows.iter().zip(&of_rows) {
            for &(j, cell) in &row.cells {
                let (column, in_column) = (&self.columns[j], of_columns[j]);
                let (beside, under) = (row.sum - cell, column.sum - cell);
                let elsewhere = leaves - beside - under - cell;
                // Ordered pairs of leaves outside this row and column that share no row and no column.
                let apart = elsewhere * elsewhere - line_squares
                    + cell_squares
                    + cell * cell
                    + 2 * (in_row.crossed + in_column.crossed - in_row.squares - in_column.squares)
                    + beside * beside
                    + under * under;
                // One leaf beside the cell, one under it, and one in none of their rows and columns.
                let crossing = beside * under * elsewhere
                    + beside * (in_column.squares - in_column.crossed + cell * beside)
                    + under * (in_row.squares - in_row.crossed + cell * under);
                total += cell * ((cell - 1) * apart + crossing);
            }
        }
        total
    }

    /// The sum of x(i,j) x(i,l) x(k,j) x(k,l) over i ≠ k and j ≠ l, in whichever direction is cheaper.
    fn rectangles(&self) -> i128 {
        let cost = |lines: &[Line]| lines.iter().map(|line| line.cells.len().pow(2)).sum::<usize>();
        let (outer, inner) = if cost(&self.rows) < cost(&self.columns) {
            (&self.columns, &self.rows)
        } else {
            (&self.rows, &self.columns)
        };
        let (mut sums, mut total) = (vec![0; outer.len()], 0);
        for (i, line) in outer.iter().enumerate().filter(|(_, line)| line.cells.len() > 1) {
            let products = || {
                let through = line
                    .cells
                    .iter()
                    .flat_map(|&(j, x)| inner[j].cells.iter().map(move |&(k, y)| (k, x * y)));
                through.filter(|&(k, _)| k < i)
            };
            for (k, product) in products() {
                total += 4 * sums[k] * product;
                sums[k] += product;
            }
            products().for_each(|(k, _)| sums[k] = 0);
        }
        total
    }
}

fn moments(lines: &[Line], crossing: &[Line]) -> Vec<Moments> {
    let of = |line: &Line| Moments {
        squares: line.cells.iter().map(|&(_, cell)| cell * cell).sum(),
        crossed: line.cells.iter().map(|&(across, cell)| cell * crossing[across].sum).sum(),
    };
    lines.iter().map(of).collect()
}
