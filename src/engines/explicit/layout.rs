//! How a marking is packed into words: a bit field for each place, or a list of the places in use.

use crate::base::{Numbered, Ordered, Stop};
use crate::kernel::ThreadId;
use crate::net::{Marking, Net};

/// Beyond this many bits a list is shorter, and the tables of a dense layout outgrow the caches.
const MOST_BITS: usize = 1024;

/// A field lies within one byte, so that a table for each byte can say what it enables.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub offset: usize,
    pub width: usize,
}

impl Field {
    pub fn most(self) -> u32 {
        (1 << self.width) - 1
    }

    #[inline(always)]
    pub fn read(self, state: &[u64]) -> u32 {
        (state[self.offset / 64] >> (self.offset % 64)) as u32 & self.most()
    }

    pub fn write(self, count: u32, state: &mut [u64]) {
        state[self.offset / 64] |= u64::from(count) << (self.offset % 64);
    }
}

/// Without fields a state is a list.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub fields: Ordered<ThreadId, Field>,
    pub bits: usize,
}

impl Layout {
    /// Words in a state, or 0 for lists.
    pub fn stride(&self) -> usize {
        self.bits.div_ceil(64)
    }

    /// A layout with room for all that this one has, for `marking`, and for the places that follow.
    pub fn widened(&self, net: &mut Net, marking: &Marking) -> Result<Self, Stop> {
        let mut widths: Ordered<_, _> = self.fields.iter().map(|(&place, field)| (place, field.width)).collect();
        for &(place, count) in marking {
            let width = widths.entry(place).or_insert(1);
            *width = (count.ilog2() as usize + 1).next_power_of_two().max(*width);
        }
        let mut places: Numbered<_> = widths.keys().copied().collect();
        let mut done = 0;
        while let Some(&place) = places.get_index(done).filter(|_| places.len() <= MOST_BITS) {
            for branch in 0..net.calculus.thread(place).branches.len() {
                places.extend(net.spawn(place, branch)?.into_iter().flatten().map(|(place, _)| place));
            }
            done += 1;
        }
        let mut order: Vec<_> =
            places.into_iter().map(|place| (place, widths.get(&place).copied().unwrap_or(1))).collect();
        // Widest first, so that no field crosses a byte and there is no gap.
        order.sort_by_key(|&(_, width)| std::cmp::Reverse(width));
        let mut layout = Self::default();
        for (place, width) in order {
            if width > 8 || layout.bits + width > MOST_BITS {
                return Ok(Self::default());
            }
            layout.fields.insert(place, Field { offset: layout.bits, width });
            layout.bits += width;
        }
        layout.fields.sort_keys();
        Ok(layout)
    }

    pub fn fits(&self, marking: &Marking) -> bool {
        self.bits == 0
            || marking.iter().all(|(place, count)| self.fields.get(place).is_some_and(|field| *count <= field.most()))
    }

    /// Packs a marking that fits.
    pub fn pack(&self, marking: &Marking, state: &mut Vec<u64>) {
        state.clear();
        if self.bits > 0 {
            state.resize(self.stride(), 0);
            return marking.iter().for_each(|(place, count)| self.fields[place].write(*count, state));
        }
        // Half a word for each place, and another for its count unless that is one.
        let halves = |&(place, count): &(ThreadId, u32)| {
            [place.0 << 1 | u32::from(count > 1), count].into_iter().take(1 + usize::from(count > 1))
        };
        let mut halves = marking.iter().flat_map(halves);
        while let Some(low) = halves.next() {
            state.push(u64::from(low) | u64::from(halves.next().unwrap_or(u32::MAX)) << 32);
        }
    }

    pub fn unpack(&self, state: &[u64]) -> Marking {
        if self.bits > 0 {
            return self
                .fields
                .iter()
                .map(|(&place, field)| (place, field.read(state)))
                .filter(|&(_, count)| count > 0)
                .collect();
        }
        let mut halves = state.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        let entry = || {
            let head = halves.next().filter(|&head| head != u32::MAX)?;
            Some((ThreadId(head >> 1), if head & 1 == 1 { halves.next()? } else { 1 }))
        };
        std::iter::from_fn(entry).collect()
    }
}
