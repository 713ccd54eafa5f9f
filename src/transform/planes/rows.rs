//! Planes of rows of any width: structs, pixels, samples of sound, numbers of either byte order.
//!
//! Nothing here knows where a number starts or ends. Each column is predicted from its own past, and
//! may take a hint from a neighbour: the carry out of a lower byte, or the change in another colour.

use super::layout::Layout;
use crate::entropy::{Full, Sink, Source, StreamDecoder, StreamEncoder};
use crate::error::Fault;
use crate::kernels::{HISTORY, Kernel, LaneBuffer};

/// Splits and joins parts, keeping its scratch memory from one to the next.
pub(crate) struct RowCoder {
    kernel: Kernel,
    planes: LaneBuffer,
    residuals: LaneBuffer,
}

impl RowCoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, planes: LaneBuffer::default(), residuals: LaneBuffer::default() }
    }

    /// Writes the body of a part that holds at least [`HISTORY`] rows.
    pub fn encode(
        &mut self,
        layout: &Layout,
        part: &[u8],
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let (stride, rest) = (layout.stride(), &part[layout.phase..]);
        let count = rest.len() / stride;
        let (rows, trailing) = rest.split_at(count * stride);
        let planes = &mut self.planes.padded(rows.len())[..rows.len()];
        self.kernel.split_rows(stride, rows, planes);
        let plane = |column: usize| &planes[column * count..][..count];
        let residuals = &mut self.residuals.padded(count)[..count - HISTORY];

        layout.write(sink)?;
        sink.put(&part[..layout.phase + HISTORY * stride])?;
        for (column, predictor) in layout.predictors.iter().enumerate() {
            self.kernel.differences(predictor.order, plane(column), residuals);
            if let Some(link) = predictor.link {
                let neighbour = plane(link.neighbour(column));
                self.kernel.take_hint(link.hint, predictor.order, neighbour, residuals);
            }
            streams.encode_extended(residuals, sink)?;
        }
        sink.put(trailing)
    }

    /// Fills `part` from the body at the start of `source`.
    pub fn decode(
        &mut self,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        part: &mut [u8],
    ) -> Result<(), Fault> {
        let layout = Layout::read(source)?;
        let stride = layout.stride();
        let count = part.len().saturating_sub(layout.phase) / stride;
        if count < HISTORY {
            return Err(Fault::BadLength);
        }
        let (leading, rest) = part.split_at_mut(layout.phase);
        let (rows, trailing) = rest.split_at_mut(count * stride);
        let planes = &mut self.planes.padded(rows.len())[..rows.len()];

        leading.copy_from_slice(source.take(leading.len())?);
        let first_rows = source.take(HISTORY * stride)?;
        for (column, plane) in planes.chunks_mut(count).enumerate() {
            let (history, residuals) = plane.split_at_mut(HISTORY);
            history
                .iter_mut()
                .zip(first_rows.chunks(stride))
                .for_each(|(to, row)| *to = row[column]);
            streams.decode_extended(source, residuals)?;
        }
        trailing.copy_from_slice(source.take(trailing.len())?);

        let range = |column: usize| column * count..(column + 1) * count;
        for (column, predictor) in layout.neighbours_first() {
            if let Some(link) = predictor.link {
                let [plane, neighbour] = planes
                    .get_disjoint_mut([range(column), range(link.neighbour(column))])
                    .expect("a layout's links stay within the row");
                self.kernel.undo_hint(link.hint, predictor.order, neighbour, &mut plane[HISTORY..]);
            }
            self.kernel.integrate(predictor.order, &mut planes[range(column)]);
        }
        self.kernel.join_rows(stride, planes, rows);
        Ok(())
    }
}
