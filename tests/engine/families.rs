//! Spaces from recipes such as `suzuki 3 5 1`: a family, the size of the field, and the family's arguments.
//!
//! Pinned ids name their spaces by recipe, so a recipe keeps its meaning. Nothing here uses the engine's algebra.

use baer::structure::families as named;
use baer::{Field, Matrix, Space};
use itertools::{Itertools, iproduct};

use super::stream::Stream;

type Vector = Vec<u32>;

/// An algebra, by the matrix of multiplication by each element of a basis that begins with 1.
struct Algebra(Vec<Matrix>);

struct Maker {
    f: Field,
    rng: Stream,
}

/// The space of a recipe. After a `/`, `quotient K`, `subgroup K` and `dual` alter what stands before.
pub fn make(recipe: &str, seed: u64) -> Space {
    let mut steps = recipe.split('/').map(|step| {
        let mut words = step.split_whitespace();
        (words.next().unwrap(), words.map(|word| word.parse().unwrap()).collect::<Vec<usize>>())
    });
    let (family, numbers) = steps.next().unwrap();
    let mut maker = Maker { f: Field::new(numbers[0] as u64).unwrap(), rng: Stream::new(seed) };
    let space = maker.family(family, &numbers[1..]);
    steps.fold(space, |space, (step, numbers)| maker.alter(&space, step, &numbers))
}

fn flat(a: &Matrix) -> Vector {
    a.to_rows().concat()
}

fn power(a: &Matrix, exponent: u64) -> Matrix {
    (0..exponent.ilog2()).rev().fold(a.clone(), |power, bit| {
        let square = &power * &power;
        if exponent >> bit & 1 == 1 { &square * a } else { square }
    })
}

impl Maker {
    fn below(&mut self, bound: usize) -> usize {
        (self.rng.long() % bound as u64) as usize
    }

    fn vector(&mut self, length: usize) -> Vector {
        (0..length).map(|_| self.below(self.f.q() as usize) as u32).collect()
    }

    fn matrix(&self, rows: usize, cols: usize, entry: impl Fn(usize, usize) -> u32) -> Matrix {
        Matrix::new(self.f, &(0..rows).map(|i| (0..cols).map(|j| entry(i, j)).collect_vec()).collect_vec()).unwrap()
    }

    fn unit(&self, length: usize, at: usize, value: u32) -> Vector {
        (0..length).map(|i| if i == at { value } else { 0 }).collect()
    }

    fn minus(&self, a: &[u32], b: &[u32]) -> Vector {
        a.iter().zip(b).map(|(&x, &y)| self.f.sub(x, y)).collect()
    }

    /// The space with these values on the pairs i < j. A short value is padded with zeros.
    fn space(&self, n: usize, value: impl Fn(usize, usize) -> Vector) -> Space {
        let values = iproduct!(0..n, 0..n).map(|(i, j)| if i < j { value(i, j) } else { Vec::new() }).collect_vec();
        let form = |k: usize| {
            let upper = self.matrix(n, n, |i, j| values[i * n + j].get(k).copied().unwrap_or(0));
            &upper - &upper.transpose()
        };
        Space::new(self.f, n, (0..values.iter().map(Vec::len).max().unwrap_or(0)).map(form).collect()).unwrap()
    }

    /// The Heisenberg group of a bilinear map.
    fn bilinear(&self, a: usize, b: usize, value: impl Fn(usize, usize) -> Vector) -> Space {
        self.space(a + b, |i, j| if i < a && j >= a { value(i, j - a) } else { Vec::new() })
    }

    fn graph(&self, n: usize, joined: impl Fn(usize, usize) -> bool) -> Space {
        let edges = iproduct!(0..n, 0..n).filter(|&(i, j)| i < j && joined(i, j)).collect_vec();
        named::graph(self.f, n, &edges).unwrap()
    }

    fn pairs(&mut self, n: usize, count: usize) -> Vec<(usize, usize)> {
        let mut all = iproduct!(0..n, 0..n).filter(|(i, j)| i < j).collect_vec();
        (0..count.min(all.len())).map(|_| all.swap_remove(self.below(all.len()))).collect()
    }

    /// GF(q)[x] modulo x^k less the polynomial with these coefficients.
    fn residues(&self, tail: &[u32]) -> Algebra {
        let k = tail.len();
        let x = self.matrix(k, k, |i, j| if i + 1 == k { tail[j] } else { u32::from(i + 1 == j) });
        Algebra(std::iter::successors(Some(Matrix::identity(self.f, k)), |a| Some(a * &x)).take(k).collect())
    }

    /// The extension of degree k > 1, by Rabin's test.
    fn extension(&mut self, k: usize) -> Algebra {
        loop {
            let tail = self.vector(k);
            let ring = self.residues(&tail);
            let q = u64::from(self.f.q());
            let conjugates = std::iter::successors(Some(ring.0[1].clone()), |a| Some(power(a, q)));
            let ranks = conjugates.map(|a| (&a - &ring.0[1]).rank()).skip(1).take(k).collect_vec();
            if ranks[k - 1] == 0 && ranks[..k - 1].iter().all(|&rank| rank == k) {
                return ring;
            }
        }
    }

    /// Row i is x^i raised to the power q^steps.
    fn twist(&self, field: &Algebra, steps: usize) -> Matrix {
        let raised = |a: &Matrix| (0..steps).fold(a.clone(), |a, _| power(&a, self.f.q().into())).row(0).to_vec();
        Matrix::new(self.f, &field.0.iter().map(raised).collect_vec()).unwrap()
    }

    fn times(&self, ring: &Algebra, a: &[u32], b: &[u32]) -> Vector {
        let mut product = vec![0; a.len()];
        for (i, j) in iproduct!(0..a.len(), 0..a.len()).filter(|&(i, j)| a[i] != 0 && b[j] != 0) {
            let c = self.f.mul(a[i], b[j]);
            product.iter_mut().zip(ring.0[j].row(i)).for_each(|(x, &y)| *x = self.f.add(*x, self.f.mul(c, y)));
        }
        product
    }

    /// A random (n, m) space over a commutative algebra. Its first entry is 1, so one form on a plane is perfect.
    fn over(&mut self, ring: &Algebra, n: usize, m: usize) -> Space {
        let k = ring.0.len();
        let mut entries = (0..n * n * m).map(|_| self.vector(k)).collect_vec();
        entries[m] = self.unit(k, 0, 1);
        self.space(n * k, |i, j| {
            let at = (i / k * n + j / k) * m;
            let scalar = ring.0[j % k].row(i % k);
            let values = entries[at..at + m].iter().flat_map(|entry| self.times(ring, entry, scalar));
            if i / k == j / k { Vec::new() } else { values.collect() }
        })
    }

    fn random(&mut self, n: usize, m: usize) -> Space {
        Stream::new(self.rng.long()).space(self.f, n, m)
    }

    fn family(&mut self, family: &str, arguments: &[usize]) -> Space {
        let f = self.f;
        let copies = |one: Space, count: usize, product: fn(&Space, &Space) -> baer::Result<Space>| {
            (1..count).fold(one.clone(), |all, _| product(&all, &one).unwrap())
        };
        match (family, arguments) {
            ("random", &[n, m]) => self.random(n, m),
            ("sparse", &[n, m, entries]) => {
                let mut form = || {
                    let places = self.pairs(n, entries);
                    let values = self.vector(entries);
                    places.into_iter().zip(values).map(|(place, x)| (place, x.max(1))).collect_vec()
                };
                let forms = (0..m).map(|_| form()).collect_vec();
                let entry = |form: &[_], place| form.iter().find(|&&(at, _)| at == place).map_or(0, |&(_, x)| x);
                self.space(n, |i, j| forms.iter().map(|form| entry(form, (i, j))).collect())
            }
            ("bipartite", &[a, b, m]) => {
                let values = (0..a * b).map(|_| self.vector(m)).collect_vec();
                self.bilinear(a, b, |i, j| values[i * b + j].clone())
            }
            ("symmetric", &[a, m]) => {
                let values = (0..a * a).map(|_| self.vector(m)).collect_vec();
                self.bilinear(a, a, |i, j| values[i.min(j) * a + i.max(j)].clone())
            }
            ("cyclic", &[n, m]) => {
                let values = (0..n).map(|_| self.vector(m)).collect_vec();
                self.space(n, |i, j| self.minus(&values[j - i], &values[n + i - j]))
            }
            ("trivector", &[n]) => {
                let form = self.vector(n * n * n);
                let entry = |i: usize, j: usize, k: usize| match k {
                    _ if k < i => form[(k * n + i) * n + j],
                    _ if k > j => form[(i * n + j) * n + k],
                    _ if k == i || k == j => 0,
                    _ => f.neg(form[(i * n + k) * n + j]),
                };
                self.space(n, |i, j| (0..n).map(|k| entry(i, j, k)).collect())
            }
            ("direct", &[count, n, m]) => copies(self.random(n, m), count, named::direct_product),
            ("central", &[count, n, m]) => copies(self.random(n, m), count, named::central_product),
            ("elliptic", &[]) => named::elliptic(f, 0, -1).unwrap(),
            ("kronecker", sizes) => {
                let block = |&k: &usize| self.bilinear(k, k + 1, |i, j| vec![(i == j).into(), (i + 1 == j).into()]);
                sizes.iter().map(block).reduce(|a, b| named::central_product(&a, &b).unwrap()).unwrap()
            }

            ("graph", &[n, m]) => named::graph(f, n, &self.pairs(n, m)).unwrap(),
            ("cycle", &[n]) => self.graph(n, |i, j| j - i == 1 || j - i == n - 1),
            ("paley", &[n]) => self.graph(n, |i, j| (1..n).any(|x| x * x % n == j - i)),
            ("rook", &[a, b]) => self.graph(a * b, |i, j| i / b == j / b || i % b == j % b),
            ("kneser", &[a]) => {
                let pairs = (0..a).combinations(2).collect_vec();
                self.graph(pairs.len(), |i, j| pairs[i].iter().all(|x| !pairs[j].contains(x)))
            }

            ("heisenberg", &[k, m]) => {
                let field = self.extension(k);
                let forms = (0..k).map(|_| self.vector(m)).collect_vec();
                let values = field.0.iter().map(|x| x * &Matrix::new(f, &forms).unwrap()).collect_vec();
                self.bilinear(k, k, |i, j| values[j].row(i).to_vec())
            }
            ("suzuki", &[k, s]) => {
                let field = self.extension(k);
                let twist = self.twist(&field, s);
                let half = field.0.iter().map(|x| &twist * x).collect_vec();
                self.space(k, |i, j| self.minus(half[i].row(j), half[j].row(i)))
            }
            ("twisted", &[k, s, t]) => {
                let field = self.extension(k);
                let c = self.vector(k);
                let [left, right] = [s, t].map(|steps| self.twist(&field, steps));
                self.bilinear(k, k, |i, j| {
                    let twisted = self.times(&field, &self.times(&field, &c, left.row(i)), right.row(j));
                    self.minus(field.0[j].row(i), &twisted)
                })
            }
            ("extended", &[k, n, m]) => {
                let field = self.extension(k);
                self.over(&field, n, m)
            }
            ("local", &[k, n, m]) => self.over(&self.residues(&vec![0; k]), n, m),
            // Over GF(q)[x, y] modulo the monomials of degree d.
            ("plane", &[d, n, m]) => {
                let monomials = (0..d).flat_map(|sum| (0..=sum).map(move |i| (i, sum - i))).collect_vec();
                let k = monomials.len();
                let at = |i: usize| monomials[i];
                let shift =
                    |&(a, b): &(usize, usize)| self.matrix(k, k, |i, j| ((at(i).0 + a, at(i).1 + b) == at(j)).into());
                self.over(&Algebra(monomials.iter().map(shift).collect()), n, m)
            }
            ("polynomials", &[a, b]) => self.bilinear(a, b, |i, j| self.unit(a + b - 1, i + j, 1)),
            ("matrices", &[a, b, c]) => {
                self.bilinear(a * b, b * c, |i, j| self.unit(a * c, i / b * c + j % c, (i % b == j / c).into()))
            }
            ("bracket", &[k]) => {
                let element = |at: usize| {
                    self.matrix(k, k, |i, j| {
                        f.sub((i * k + j == at).into(), (at.is_multiple_of(k + 1) && i + j == 0).into())
                    })
                };
                let basis = (1..k * k).map(element).collect_vec();
                self.space(basis.len(), |i, j| flat(&(&(&basis[i] * &basis[j]) - &(&basis[j] * &basis[i]))))
            }
            // The unipotent radicals of the stabilisers of isotropic a-spaces, with u dimensions between.
            ("symplectic", &[a, u]) => self.space(a * u, |i, j| {
                let low = (i % a).min(j % a);
                let high = (i % a).max(j % a);
                self.unit(a * a, low * a + high, (i / a % 2 == 0 && j / a == i / a + 1).into())
            }),
            ("orthogonal", &[a, u]) => {
                self.space(a * u, |i, j| self.unit(a * a, i % a * a + j % a, (i / a == j / a).into()))
            }
            ("unitary", &[a, u]) => {
                let field = self.extension(2);
                let bar = self.twist(&field, 1);
                let half = |i: usize, j: usize| {
                    let mut value = vec![0; 2 * a * a];
                    let product = &bar * &field.0[i % 2];
                    value[2 * (i / 2 % a * a + j / 2 % a)..][..2].copy_from_slice(product.row(j % 2));
                    value
                };
                let value =
                    |i, j| if i / (2 * a) == j / (2 * a) { self.minus(&half(i, j), &half(j, i)) } else { vec![] };
                self.space(2 * a * u, value)
            }
            _ => panic!("there is no family {family} with {} arguments", arguments.len()),
        }
    }

    fn alter(&mut self, space: &Space, step: &str, arguments: &[usize]) -> Space {
        let n = space.n();
        let mut own = Stream::new(self.rng.long());
        let corner = |g: &Matrix, size: usize| self.matrix(size, size, |i, j| g[(i, j)]);
        match (step, arguments) {
            ("dual", &[]) => Ok(space.dual()),
            ("quotient", &[k]) => Space::new(self.f, n, own.scramble(space).into_iter().skip(k).collect()),
            ("subgroup", &[k]) => {
                Space::new(self.f, n - k, own.scramble(space).iter().map(|g| corner(g, n - k)).collect())
            }
            // A power map with this many entries, after central vectors and forms that are only powers are added.
            ("powers", &[entries, vectors, forms]) => {
                let size = n + vectors;
                let m = space.m() + forms;
                let entry = |k: usize, i: usize, j: usize| {
                    space.matrices().get(k).filter(|_| i.max(j) < n).map_or(0, |form| form[(i, j)])
                };
                let matrices = (0..m).map(|k| self.matrix(size, size, |i, j| entry(k, i, j))).collect();
                let mut values = vec![0; m * size];
                for _ in 0..entries.min(m * size) {
                    values[self.below(m * size)] = 1 + self.below(self.f.q() as usize - 1) as u32;
                }
                Space::with_powers(self.f, size, matrices, self.matrix(m, size, |k, i| values[k * size + i]))
            }
            _ => panic!("there is no step {step} with {} arguments", arguments.len()),
        }
        .unwrap()
    }
}
