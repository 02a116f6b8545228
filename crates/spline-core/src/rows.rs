use ndarray::{ArrayBase, ArrayView1, ArrayView2, Axis, Data, Ix1, Ix2, aview2};

/// A table of numbers with one row for each point. A flat list is a table of one column.
pub trait AsRows {
    /// Borrows the table.
    fn as_rows(&self) -> ArrayView2<'_, f64>;
}

impl AsRows for [f64] {
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        ArrayView1::from(self).insert_axis(Axis(1))
    }
}

impl<const COLUMNS: usize> AsRows for [[f64; COLUMNS]] {
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        aview2(self)
    }
}

impl<T, const ROWS: usize> AsRows for [T; ROWS]
where
    [T]: AsRows,
{
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        self.as_slice().as_rows()
    }
}

impl<T> AsRows for Vec<T>
where
    [T]: AsRows,
{
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        self.as_slice().as_rows()
    }
}

impl<S: Data<Elem = f64>> AsRows for ArrayBase<S, Ix1> {
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        self.view().insert_axis(Axis(1))
    }
}

impl<S: Data<Elem = f64>> AsRows for ArrayBase<S, Ix2> {
    fn as_rows(&self) -> ArrayView2<'_, f64> {
        self.view()
    }
}
