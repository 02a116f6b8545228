//! Arrays of any of the libraries' sample types.

/// Binds `$input` and `$output` to views of the two arrays, which are of one type, and evaluates `$work`.
macro_rules! with_samples {
    ($input:ident, $output:ident => $work:expr) => {
        $crate::samples::with_samples!($input, $output => $work; u8, u16, i16, f32, f64)
    };
    ($input:ident, $output:ident => $work:expr; $($sample:ty),+) => {
        $(if let Ok($input) = $input.extract::<numpy::PyReadonlyArrayDyn<'_, $sample>>() {
            let mut $output = $output.extract::<numpy::PyReadwriteArrayDyn<'_, $sample>>()?;
            let ($input, $output) = ($input.as_array(), $output.as_array_mut());
            $work
        } else)+ {
            Err(pyo3::exceptions::PyTypeError::new_err("expected uint8, uint16, int16, float32 or float64"))
        }
    };
}

pub(crate) use with_samples;
