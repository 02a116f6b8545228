//! Opens an image together with the files beside it, in GDAL's order: an `.aux.xml` overrules the image's own tags,
//! and they overrule a world file and an `.msk`.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spline_io::internal::{AuxXml, ImageFormat, StoredImage, is_webp, read_prj, world_file};
use spline_io::{Error, Georeference};

use crate::console::Console;
use crate::input::Stream;
use crate::options::extension;

pub fn is_image(stream: &Stream) -> bool {
    ImageFormat::of_content(stream.start()).is_some() || is_webp(stream.start())
}

/// Unless it `keeps_gaps`, a mask is left out, and so is a no-data value from beside the image.
pub fn read(stream: Stream, keeps_gaps: bool, console: &Console) -> Result<StoredImage> {
    let mut beside = Beside::new(&stream, console);
    let mut stored = console.relay(&stream.name, |warnings| StoredImage::read(stream.reader, warnings))?;
    let own_no_data = stored.image.metadata.no_data;
    if let Some((path, aux)) = beside.place(&mut stored.image.metadata.georeference)?
        && console
            .relay_warnings(&path.display().to_string(), |warnings| aux.describe(&mut stored.image, warnings))
    {
        beside.note(&path, "what its samples mean");
    }
    if !stored.has_mask()
        && let Some((path, ())) = beside.parse(&[Ending::Added("msk")], |file| stored.read_mask(file))?
    {
        beside.note(&path, "its mask");
    }
    if !keeps_gaps
        && stored.drop_mask() | (own_no_data.is_none() && stored.image.metadata.no_data.take().is_some())
    {
        console.warn(format!(
            "{}: a JPEG cannot mark its gaps; to keep them, name the result .tif",
            beside.name
        ));
    }
    beside.report();
    Ok(stored)
}

/// Without decoding the samples.
pub fn georeference(stream: Stream, console: &Console) -> Result<Georeference> {
    let (mut beside, mut place) = (Beside::new(&stream, console), Georeference::default());
    if ImageFormat::of_content(stream.start()) == Some(ImageFormat::Tiff) {
        place = console.relay(&stream.name, |warnings| Georeference::read(stream.reader, warnings))?;
    }
    beside.place(&mut place)?;
    beside.report();
    Ok(place)
}

/// The first and last letters of the image's ending and a `w`, as `pgw` for `png`.
pub fn world_ending(image: &Path) -> String {
    let letters = extension(image);
    letters.chars().take(1).chain(letters.chars().last()).chain(['w']).collect()
}

enum Ending<'a> {
    /// After the image's whole name.
    Added(&'a str),
    /// In place of its ending.
    Replaced(&'a str),
}

/// The files beside one image.
struct Beside<'a> {
    name: String,
    image: Option<PathBuf>,
    /// Such as "its place from a.tfw".
    used: Vec<String>,
    console: &'a Console,
}

impl<'a> Beside<'a> {
    fn new(stream: &Stream, console: &'a Console) -> Self {
        Self { name: stream.name.clone(), image: stream.path.clone(), used: Vec::new(), console }
    }

    /// Returns the `.aux.xml`, which may have more to say.
    fn place(&mut self, place: &mut Georeference) -> Result<Option<(PathBuf, AuxXml)>> {
        let Some(image) = &self.image else { return Ok(None) };
        let endings = [world_ending(image), extension(image) + "w", "wld".to_owned()];
        let aux = self.parse(&[Ending::Added("aux.xml")], AuxXml::read)?;
        if place.is_empty()
            && !aux.as_ref().is_some_and(|(_, aux)| aux.has_place())
            && let Some((path, grid)) =
                self.parse(&endings.each_ref().map(|ending| Ending::Replaced(ending)), world_file::read)?
        {
            *place = grid.with_system_of(place);
            self.note(&path, "its place");
        }
        if let Some((path, aux)) = &aux
            && self.console.relay_warnings(&path.display().to_string(), |warnings| aux.place(place, warnings))
        {
            self.note(path, "its georeferencing");
        }
        if !place.is_empty()
            && !place.has_system()
            && let Some((path, system)) = self.parse(&[Ending::Replaced("prj")], read_prj)?
        {
            *place = std::mem::take(place).in_system(&system);
            self.note(&path, "its coordinate system");
        }
        Ok(aux)
    }

    /// The first file that exists, in either case. One that is damaged is passed over, as in GDAL, but with a warning.
    fn parse<T>(
        &self,
        endings: &[Ending<'_>],
        mut read: impl FnMut(File) -> Result<T, Error>,
    ) -> Result<Option<(PathBuf, T)>> {
        let Some(image) = &self.image else { return Ok(None) };
        for ending in endings {
            let (Ending::Added(letters) | Ending::Replaced(letters)) = ending;
            let paths = [letters.to_string(), letters.to_uppercase()].map(|letters| match ending {
                Ending::Added(_) => {
                    let mut name = image.clone().into_os_string();
                    name.push(format!(".{letters}"));
                    PathBuf::from(name)
                }
                Ending::Replaced(_) => image.with_extension(letters),
            });
            let Some(path) = paths.into_iter().find(|path| path.is_file()) else { continue };
            match File::open(&path).map_err(Error::Io).and_then(&mut read) {
                Ok(content) => return Ok(Some((path, content))),
                Err(error @ (Error::Io(_) | Error::TooLarge { .. })) => {
                    return Err(error).with_context(|| format!("cannot read {}", path.display()));
                }
                Err(error) => self.console.warn(format!("{} is left out: {error}", path.display())),
            }
        }
        Ok(None)
    }

    fn note(&mut self, path: &Path, what: &str) {
        self.used.push(format!("{what} from {}", path.display()));
    }

    fn report(&self) {
        if !self.used.is_empty() {
            self.console.inform(format!("{}: taking {}", self.name, self.used.join(", ")));
        }
    }
}
