//! Variances that the user gives for a matrix.

use super::input::Place;
use super::options::InputOptions;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::{self, ReadOptions, Values};
use crate::matrix::DistanceMatrix;

/// Gives the variances of the next matrix, in the order of its names. Its number, from 1, is for errors.
pub type Variances<'a> = Box<dyn FnMut(&[String], usize, &Context) -> Result<DistanceMatrix> + Send + 'a>;

pub fn open<'a>(place: Place<'a>, options: &InputOptions, ctx: &Context) -> Result<Variances<'a>> {
    let too_few = |number: usize| {
        Error::input(format!("no variances are left for matrix {number}; give a set for each"))
    };
    match place {
        Place::Memory(convert) => {
            let mut convert = Some(convert);
            Ok(Box::new(move |names, number, ctx| {
                let reading = ReadOptions { values: Values::Distance, ..ReadOptions::default() };
                let variances =
                    convert.take().ok_or_else(|| too_few(number))?(Some(names), &reading, &ctx.muted());
                io::match_variances(variances.map_err(|error| error.in_file("the variances"))?, names)
            }))
        }
        Place::Files(files) => {
            let Ok([file]) = <[_; 1]>::try_from(files) else {
                return Err(Error::usage("the variances must be in one file"));
            };
            let source = options.decoded(file.open()?, ctx)?;
            let (file, mut matrices) = (source.name().to_owned(), io::read_variance_matrices(source, ctx));
            Ok(Box::new(move |names, number, _| {
                let variances = matrices.next().unwrap_or_else(|| Err(too_few(number)));
                variances
                    .and_then(|variances| io::match_variances(variances, names))
                    .map_err(|error| error.in_file(&file))
            }))
        }
    }
}
