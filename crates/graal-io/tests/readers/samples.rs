//! A small file in each format.

use std::io::{Cursor, Write};

pub const PAYOFF_NFG: &str = r#"NFG 1 R "A \"game\"" { "Ann" "Bob" } { 2 3 }
"a comment"
1 0 4 -3 1/2 1/2 5 -4 -3 4 6.5 -5.5"#;

pub const OUTCOME_NFG: &str = r#"NFG 1 R "" { "Ann" "Bob" }
{ { "up" "down" } { "left" "right" } } ""
{ { "win" 2, -2 } { "" -1, 1 } }
1 2 0 1"#;

pub const MARKET: &str = "%%MatrixMarket matrix coordinate real symmetric
% a comment
3 3 3
1 1 2.5
2 1 4
3 2 1e-1
";

pub const GML: &str = r#"Creator "me"
graph [
  directed 1 # one way
  edge [ source 1 target 2 value 4 graphics [ width 9 ] ]
  node [ id 1 label "Caf&#233; [old]" ]
  node [ id 2 label "Ford" ]
  node [ id 7 label "Ford" ]
  edge [ source 2 target 7 value 0.5 label "B12" ]
]"#;

pub const GRAPHML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label" attr.type="string"/>
  <key id="d1" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>
  <graph edgedefault="undirected">
    <node id="a"><data key="d0">Ash &amp; <![CDATA[Elm]]></data></node>
    <!-- <node id="x"/> -->
    <node id="b"><graph edgedefault="undirected"><node id="c"/></graph></node>
    <edge source="a" target="b"/>
    <edge source="b" target="c"><data key="d1"> 0.5 </data></edge>
  </graph>
</graphml>"#;

pub const DIMACS: &str = "c roads\np sp 3 2\na 1 2 4\na 2 3 7\n";

/// A version 1 `.npy` file.
pub fn npy(descr: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// A `.npy` file of doubles.
pub fn doubles(shape: &str, values: &[f64]) -> Vec<u8> {
    npy("<f8", false, shape, &values.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// What Octave's `save` writes for a variable `A` of this type.
pub fn octave(rest: &str) -> String {
    format!("# Created by Octave 7.3.0\n# name: A\n# type: {rest}\n\n\n")
}
