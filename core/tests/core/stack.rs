use minplus_conformance::Random;
use minplus_core::{Buffer, Stack};

use crate::support::too_small;

#[test]
fn follows_a_vector_up_to_its_capacity() {
    let mut random = Random::new(20);
    for capacity in 0..5 {
        let mut memory = vec![u64::MAX; capacity];
        let (mut stack, mut model) = (Stack::new(&mut memory), Vec::new());
        for item in 0..200 {
            if random.one_in(2) {
                assert_eq!(stack.pop(), model.pop());
            } else if model.len() < capacity {
                assert_eq!(stack.push(item), Ok(()));
                model.push(item);
            } else {
                assert_eq!(stack.push(item), Err(too_small(Buffer::Stack, capacity + 1, capacity)));
            }
            assert_eq!(stack.is_empty(), model.is_empty());
            assert_eq!((stack.top(), stack.as_slice()), (model.last().copied(), &model[..]));
        }
    }
}
