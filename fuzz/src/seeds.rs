//! Small valid inputs to start from.

use periodic_rbf::{Method, Ring};
use serde::Serialize;
use tension_spline::{Ends, TensionSpline};
use tps::{Smoothing, Solver, Tps};

fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().to_vec()).collect()
}

pub fn tables() -> Vec<Vec<u8>> {
    let mut seeds = texts(&[
        "Survey\nid,x,y,\"z, m\"\n,m,m,m\nA,0,1.5,\"1,200.5\"\n# gone\nB,4,NA,9\nC,2,3,−1e3\n",
        "sep=;\r\nx;y\r\n1,5;1.200,5\r\n2;3\r\n",
        "  x   y\n --- ---\n 1.0D+02 \t 2\n 3 4\n",
        "t,y\n2024-03-01T08:30:00.5+01:00,1\n2024-03-02T09:00Z,2\n",
        "day\ttime\ty\n2024-03-01\t08:30\t1\n2024-03-02\t09:00\t2\n",
        "t,y\n1/15/24 1:00 PM,4.5%\n2/1/24 12:00 AM,.\n",
        "t;y\nMon, 15 Jan 2024 08:30 +0100;($1.200,50)\nTue Jan 16 08:30:00 UTC 2024;4,50 €\n",
        "date y\n20240130 1\n20240131 #N/A\n20240201 3\n",
        "t,y\n2024-Q1,1\nJan-24,2\n20240130T1200,3\n",
        "t y\n11:00 PM 1\n12:30 AM 2\n",
        "dir,f\nN,3\nsouth-west,4\n",
        "/ X Y Z\n/== == ==\nLine 10\n1 2 3 TOP BANK\n> next\n4 5 6\n7 8 9 EP\n",
        "WKT,v\nSRID=4326;POINT Z (1 2 3),4\nPOINT EMPTY,5\nMULTIPOINT M ((1 2 3)),6\n",
    ]);
    seeds.push("\u{feff}x\tz\n1\t2\n".encode_utf16().flat_map(u16::to_le_bytes).collect());
    let header = b"{'descr': '<i2', 'fortran_order': False, 'shape': (2, 2), }\n";
    seeds.push([b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header, &[1; 8]].concat());
    seeds
}

pub fn control_points() -> Vec<Vec<u8>> {
    texts(&[
        "mapX\tmapY\tpixelX\tpixelY\n10\t20\t0\t-0\n30\t20\t5\t-1\n",
        "#CRS: EPSG:32616\nmapX,mapY,pixelX,pixelY,enable\n10,20,0,-0,1\n30,20,5,-1,0\n",
        "#CRS: PROJCRS[\"a\",BASE[ID[\"EPSG\",4326]],ID[\"EPSG\",3857]]\n\
         mapX,mapY,sourceX,sourceY,enable,dX,dY,residual\n1.5,2,3,-4,1,0,0,0\n",
        "pixel;line;x;y\n0,5;1;2;3\n",
        "1 2 3 4\n5 6 7 8\n",
        "9.5\t-9.5\t500\t900\n3\t-2\t7\t8\n",
        "\"Pt-0\",\"true\",\"1\",\"2\",\"3\",\"4\"\n\"Pt-1\",\"false\",\"1\",\"2\",\"Infinity\",\"Infinity\"\n",
        "x,y,lon,lat\n0,0,179,1\n20,0,-179,1\n0,10,179,0\n",
        "COMPD_CS[\"a\",PROJCS[\"b\",AUTHORITY[\"EPSG\",\"26910\"]],VERT_CS[\"c\",AUTHORITY[\"EPSG\",\"5703\"]]]",
        "BOUNDCRS[SOURCECRS[GEODCRS[\"a\",CS[ellipsoidal,2]]]]",
        "urn:ogc:def:crs:EPSG::26910+5703",
    ])
}

pub fn cgats() -> Vec<Vec<u8>> {
    let file = |head: &str, fields: &str, rows: &str| {
        format!(
            "{head}\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nNUMBER_OF_SETS 2\nBEGIN_DATA\n{rows}\nEND_DATA\n"
        )
    };
    let bands: String = (400..=700).step_by(20).map(|nm| format!(" NM_{nm}")).collect();
    let spectrum = " 0.5".repeat(16);
    texts(&[
        &file(
            "CTI3\nTOTAL_INK_LIMIT \"280\"\nOBSERVER 2",
            "SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K LAB_L LAB_A LAB_B",
            "\"a \"\"b\" 0 0 0 0 95 0 -2\n2 100 50 0 0 40 5 -40 # blue",
        ),
        &file(
            "CGATS.17",
            "RGB_R\tRGB_G\tRGB_B\tXYZ_X\tXYZ_Y\tXYZ_Z",
            "255\t0\t9\t40\t20\t2\n0\t0\t0\t1\t1\t1",
        ),
        &file("CGATS.17", &format!("R G B{bands}"), &format!("1 1 1{spectrum}\n0 0.5 0{spectrum}")),
        "id;R;G;B;L*;a*;b*\nA1;0;50;100;50,5;1;-2\n",
    ])
}

pub fn cxf() -> Vec<Vec<u8>> {
    let file = |device: &str, colour: &str| {
        let tags = "<T><Tag Name=\"Row\" Value=\"1\"/><Tag Name=\"SampleID\" Value=\"&lt;7\"/></T>";
        format!(
            "<?xml version=\"1.0\"?>\n<c:CxF><ObjectCollection><Object Name=\"a\"><D>{device}</D>{tags}</Object>\n\
             <Object ObjectType=\"M0_Measurement\"><C>{colour}</C>{tags}</Object></ObjectCollection>\
             <ColorSpecificationCollection><S Id=\"s\"><TristimulusSpec><Illuminant>D50</Illuminant>\
             <Observer>2_Degree</Observer></TristimulusSpec><WavelengthRange StartWL=\"400\" Increment=\"20\"/>\
             </S></ColorSpecificationCollection><CustomAttributes InkLimit=\"300\"/></c:CxF>"
        )
    };
    texts(&[
        &file(
            "<ColorRGB><MaxRange>255</MaxRange><R>0</R><G>51</G><B>255</B></ColorRGB>",
            &format!(
                "<ReflectanceSpectrum ColorSpecification=\"s\">{}</ReflectanceSpectrum>",
                "0.5 ".repeat(16)
            ),
        ),
        &file(
            "<ColorCMYK><Cyan>0</Cyan><Magenta>50</Magenta><Yellow>9</Yellow><Black>0</Black></ColorCMYK>",
            "<ColorCIELab ColorSpecification=\"s\"><L>50</L><A>1</A><B>-2</B></ColorCIELab>",
        ),
    ])
}

pub fn kernel_names() -> Vec<Vec<u8>> {
    texts(&[
        "uniform:3",
        "bandlimited:5",
        "markov",
        "omoms:3",
        "knots:-1,0,1",
        "knots:-2,-1.73,0,1.73,2",
        "knots:-4,-3,-2,-2,0,2,2,3,4",
    ])
}

/// Each starts with the letter of its kind. See `checks::model`.
pub fn models() -> Vec<Vec<u8>> {
    fn saved<E: std::fmt::Debug>(kind: char, model: Result<impl Serialize, E>) -> String {
        format!("{kind}{}", serde_json::to_string(&model.expect("it fits")).expect("it saves"))
    }
    let (times, values) = ([0.0, 1.0, 2.5, 3.0, 5.0], [1.0, 3.0, 2.0, 0.5, 1.0]);
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.25]];
    let surface = |solver: Solver| Tps::builder().smoothing(Smoothing::Lambda(0.5)).solver(solver);
    texts(&[
        concat!("f", include_str!("../../crates/spline-cli/tests/fixtures/model-format-1.json")),
        concat!("t", include_str!("../../crates/tps/tests/fixtures/format-1.json")),
        concat!("c", include_str!("../../crates/tension-spline/tests/fixtures/format-1.json")),
        concat!("c", include_str!("../../crates/tension-spline/tests/fixtures/format-2.json")),
        concat!("r", include_str!("../../crates/periodic-rbf/tests/fixtures/format-1.json")),
        concat!("r", include_str!("../../crates/periodic-rbf/tests/fixtures/format-2.json")),
        concat!("k", include_str!("../../crates/nubspline/tests/fixtures/format-1.json")),
        concat!("p", include_str!("../../crates/colorfit/tests/fixtures/model-format-1.json")),
        &saved('t', surface(Solver::Banded).fit(&times, &values)),
        &saved('t', surface(Solver::Dense).fit(&points, &values)),
        &saved('t', surface(Solver::Multipole).fit(&points, &values)),
        &saved('c', TensionSpline::builder().tension(2.0).ends(Ends::Periodic).fit(&times, &values)),
        &saved('r', Ring::builder().period(7.0).positive(true).fit(&times, &values)),
        &saved(
            'r',
            Ring::builder().period(7.0).method(Method::Cosines(&[1.0, 0.5, 0.25])).fit(&times, &values),
        ),
    ])
}

/// An RGB printer with each type of table.
pub fn profiles() -> Vec<Vec<u8>> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let ramp = |len: usize| (0..len).map(|index| index as u8).collect::<Vec<u8>>();
    let (sampled, formula) = (
        [b"curv", &words(&[0, 2, 0xffff])[..]].concat(),
        [b"para", &words(&[0, 1 << 16, 2 << 16, 1 << 16, 0])[..]].concat(),
    );
    let curves = [&sampled[..], &formula, &sampled].concat();
    let grid = [words(&[0x0202_0200, 0, 0, 0, 1 << 24]), ramp(24)].concat();
    let tables = [
        [b"mft1\0\0\0\0\x03\x03\x02\0", &ramp(36 + 768 + 24 + 768)[..]].concat(),
        [b"mft2\0\0\0\0\x03\x03\x02\0", &ramp(36)[..], &[0, 2, 0, 2], &ramp(12 + 48 + 12)].concat(),
        [
            b"mAB \0\0\0\0\x03\x03\0\0",
            &words(&[32, 32, 32, 32 + curves.len() as u32, 32])[..],
            &curves,
            &grid,
        ]
        .concat(),
    ];
    let profile = |table: Vec<u8>| {
        let len = table.len() as u32;
        let header = [&words(&[176 + len, 0, 0])[..], b"prtrRGB Lab ", &[0; 12], b"acsp", &[0; 88]].concat();
        let directory =
            [&words(&[2])[..], b"wtpt", &words(&[156, 20]), b"A2B1", &words(&[176, len])].concat();
        [&header[..], &directory, b"XYZ ", &words(&[0, 63190, 65536, 54061]), &table].concat()
    };
    tables.map(profile).into()
}
