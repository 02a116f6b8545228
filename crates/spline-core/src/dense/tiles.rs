//! The two products of the reduction to a band, in one pass over the lower triangle.
//!
//! Each is only [`BAND`] deep, so a general product spends as long on packing and on memory as on arithmetic. Here a square
//! tile is fetched once, gets the last panel's update, and goes into the next panel's product.

use faer::{Mat, MatMut, MatRef};

use super::banded::BAND;
use crate::exec::{Cancelled, Exec};
use crate::simd::{Pack, Simd, WithSimd};

/// So many tiles are fetched together, for the processor to see a stream in each column.
const TILES_PER_FETCH: usize = 4;
/// The columns whose sums stay in registers.
const COLUMNS: usize = 4;

/// By columns. Beyond the matrix it is filled with zeros.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile([[f64; BAND]; BAND]);

const ZERO: Tile = Tile([[0.0; BAND]; BAND]);

/// A matrix of up to [`BAND`] columns, from the top down.
fn tiles_of(matrix: MatRef<'_, f64>) -> Vec<Tile> {
    let mut tiles = vec![ZERO; matrix.nrows().div_ceil(BAND)];
    for (index, tile) in tiles.iter_mut().enumerate() {
        let rows = matrix.get(index * BAND..matrix.nrows().min((index + 1) * BAND), ..);
        tile.as_mut().get_mut(..rows.nrows(), ..rows.ncols()).copy_from(rows);
    }
    tiles
}

impl Tile {
    fn as_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_array_mut(&mut self.0)
    }

    #[inline(always)]
    fn transposed(&self) -> Self {
        let mut other = ZERO;
        for (j, column) in other.0.iter_mut().enumerate() {
            for (i, entry) in column.iter_mut().enumerate() {
                *entry = self.0[i][j];
            }
        }
        other
    }

    /// Adds `left · right`, or with `IS_TRANSPOSED` `left · rightᵀ`.
    #[inline(always)]
    fn add_product<S: Simd, const IS_TRANSPOSED: bool>(&mut self, simd: S, left: &Self, right: &Self) {
        for (group, columns) in self.0.as_chunks_mut::<COLUMNS>().0.iter_mut().enumerate() {
            for top in (0..BAND / Pack::<S, 2>::LEN).map(|step| step * Pack::<S, 2>::LEN) {
                let mut sums = [Pack::<S, 2>::splat(simd, 0.0); COLUMNS];
                for (sum, column) in sums.iter_mut().zip(&*columns) {
                    *sum = Pack::load(simd, &column[top..]);
                }
                for k in 0..BAND {
                    let entries = Pack::load(simd, &left.0[k][top..]);
                    for (j, sum) in (group * COLUMNS..).zip(&mut sums) {
                        let factor = if IS_TRANSPOSED { right.0[k][j] } else { right.0[j][k] };
                        *sum = entries.mul_add(Pack::splat(simd, factor), *sum);
                    }
                }
                for (sum, column) in sums.into_iter().zip(&mut *columns) {
                    sum.store(&mut column[top..]);
                }
            }
        }
    }
}

/// `V Wᵀ + W Vᵀ`, which is still to be added to the last rows and columns of a matrix.
#[derive(Default)]
pub(super) struct Update([Vec<Tile>; 2]);

impl Update {
    pub fn new(v: MatRef<'_, f64>, w: MatRef<'_, f64>) -> Self {
        Self([v, w].map(tiles_of))
    }

    /// Adds it to the first [`BAND`] of its columns.
    pub fn add_to_panel(&self, panel: MatMut<'_, f64>, exec: &Exec<'_>) {
        let columns = &mut slices(panel);
        exec.simd().run(Strip { update: self.0.each_ref().map(Vec::as_slice), columns, product: None });
    }

    /// Adds it to the lower triangle of what is below and beside that panel, and returns the new matrix times `right`.
    pub fn add_and_multiply(
        &self,
        trailing: MatMut<'_, f64>,
        right: MatRef<'_, f64>,
        exec: &Exec<'_>,
    ) -> Result<Mat<f64>, Cancelled> {
        let rights: Vec<Tile> = tiles_of(right).iter().map(Tile::transposed).collect();
        // Each thread has its own sums, and its strips are fixed, so that their rounding is the same each time.
        let threads = exec.thread_count().min(rights.len().div_ceil(TILES_PER_FETCH));
        let (mut columns, mut shares) =
            (slices(trailing), Vec::from_iter((0..threads).map(|_| (Vec::new(), Vec::new()))));
        for (index, strip) in columns.chunks_mut(BAND).enumerate() {
            let turn = index % (2 * threads);
            shares[turn.min(2 * threads - 1 - turn)].0.push((index, strip));
        }
        exec.for_each(shares.iter_mut(), |(strips, sums)| {
            *sums = vec![ZERO; rights.len()];
            for (index, columns) in strips.drain(..) {
                columns.iter_mut().for_each(|column| *column = &mut std::mem::take(column)[index * BAND..]);
                let update = self.0.each_ref().map(|tiles| tiles.get(index + 1..).unwrap_or_default());
                exec.simd().run(Strip {
                    update,
                    columns,
                    product: Some((&rights[index..], &mut sums[index..])),
                });
            }
        })?;
        let mut product = Mat::zeros(right.nrows(), right.ncols());
        for (j, column) in slices(product.as_mut()).into_iter().enumerate() {
            for (entries, tile) in shares.iter().flat_map(|share| share.1.iter().enumerate()) {
                column[entries * BAND..].iter_mut().zip(&tile.0[j]).for_each(|(entry, term)| *entry += term);
            }
        }
        Ok(product)
    }
}

fn slices(matrix: MatMut<'_, f64>) -> Vec<&mut [f64]> {
    let columns = matrix.col_iter_mut().map(|column| column.try_as_col_major_mut());
    columns.map(|column| column.expect("the matrix is stored by columns").as_slice_mut()).collect()
}

/// One column of tiles. Everything in it starts at the diagonal.
struct Strip<'a, 'c> {
    update: [&'a [Tile]; 2],
    columns: &'a mut [&'c mut [f64]],
    /// The right-hand factor's tiles, each transposed, and the sums.
    product: Option<(&'a [Tile], &'a mut [Tile])>,
}

impl WithSimd for Strip<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { update: [v, w], columns, mut product } = self;
        let (rows, mut tiles, mut mirrored) = (columns[0].len(), [ZERO; TILES_PER_FETCH], ZERO);
        for top in (0..rows).step_by(TILES_PER_FETCH * BAND) {
            let tiles = &mut tiles[..(rows - top).div_ceil(BAND).min(TILES_PER_FETCH)];
            if top + tiles.len() * BAND > rows {
                tiles[tiles.len() - 1] = ZERO;
            }
            exchange::<false>(tiles, columns, top);
            for (index, tile) in (top / BAND..).zip(&mut *tiles) {
                if index == 0 {
                    for j in 1..BAND {
                        for i in 0..j {
                            tile.0[j][i] = tile.0[i][j];
                        }
                    }
                }
                for [left, right] in [[v, w], [w, v]].into_iter().filter(|_| !v.is_empty()) {
                    tile.add_product::<S, true>(simd, &left[index], &right[0]);
                }
                if let Some((rights, sums)) = &mut product {
                    sums[index].add_product::<S, true>(simd, tile, &rights[0]);
                    if index > 0 {
                        mirrored.add_product::<S, false>(simd, &rights[index], tile);
                    }
                }
            }
            exchange::<true>(tiles, columns, top);
        }
        if let Some((_, sums)) = product {
            for (sum, term) in
                sums[0].0.as_flattened_mut().iter_mut().zip(mirrored.transposed().0.as_flattened())
            {
                *sum += term;
            }
        }
    }
}

/// Copies the rows from `top` on into `tiles`, or back. Nothing above the diagonal is touched.
#[inline(always)]
fn exchange<const IS_BACK: bool>(tiles: &mut [Tile], columns: &mut [&mut [f64]], top: usize) {
    for (j, column) in columns.iter_mut().enumerate() {
        for (index, (tile, entries)) in tiles.iter_mut().zip(column[top..].chunks_mut(BAND)).enumerate() {
            let (own, skipped) = (&mut tile.0[j], if top + index == 0 { j } else { 0 });
            match (<&mut [f64; BAND]>::try_from(&mut entries[skipped..]), IS_BACK) {
                (Ok(whole), true) => *whole = *own,
                (Ok(whole), false) => *own = *whole,
                (_, true) => {
                    let len = entries.len();
                    entries[skipped..].copy_from_slice(&own[skipped..len]);
                }
                (_, false) => own[skipped..entries.len()].copy_from_slice(&entries[skipped..]),
            }
        }
    }
}
