//! The inline paths against the big-number library, on numbers around every overflow.

use super::*;

fn samples() -> Vec<Rational> {
    let magnitudes = [1, 2, 3, 6, 35, 1 << 31, (1 << 32) + 1, 3 << 61, i64::MAX - 1, i64::MAX];
    let mut parts: Vec<IBig> = magnitudes.map(IBig::from).into();
    parts.extend([IBig::ONE << 63, (IBig::ONE << 64) + 2, IBig::from(15) << 130]);
    let mut samples = vec![Rational::ZERO];
    for numerator in &parts {
        for denominator in &parts {
            let big = RBig::from_parts_signed(numerator.clone(), denominator.clone());
            samples.extend([Rational::from_big(-big.clone()), Rational::from_big(big)]);
        }
    }
    samples
}

#[test]
fn arithmetic_and_order_agree_with_big_numbers() {
    let samples = samples();
    for a in &samples {
        let x = a.big().into_owned();
        assert_eq!(a.floor(), Rational::from_integer(x.floor()));
        assert_eq!(a.ceil(), Rational::from_integer(x.ceil()));
        assert_eq!(-a, Rational::from_big(-&x));
        for b in &samples {
            let y = b.big().into_owned();
            assert_eq!(a + b, Rational::from_big(&x + &y));
            assert_eq!(a - b, Rational::from_big(&x - &y));
            assert_eq!(a * b, Rational::from_big(&x * &y));
            assert_eq!(a.cmp(b), x.cmp(&y));
            if !b.is_zero() {
                assert_eq!(a / b, Rational::from_big(&x / &y));
                assert_eq!(a / b, a * b.recip());
            }
        }
    }
}

#[test]
fn dividing_by_the_gcd_leaves_coprime_integers() {
    let samples = samples();
    for a in samples.iter().step_by(5) {
        for b in &samples[1..] {
            let gcd = a.gcd(b);
            let (a, b) = (a / &gcd, b / &gcd);
            assert!(gcd.is_positive() && a.is_integer() && b.is_integer());
            assert!(a.big().numerator().gcd(b.big().numerator()).is_one());
        }
    }
}

#[test]
fn written_numbers_read_back() {
    for number in samples() {
        assert_eq!(Rational::parse(&number.to_string()).as_ref(), Some(&number));
        assert_eq!(Rational::from_number(&number.to_number()), Some(number));
    }
    assert_eq!(Rational::parse("-1.50"), Rational::parse("-3/2"));
    assert_eq!(Rational::from(i64::MIN).to_i64(), Some(i64::MIN));
}

#[test]
fn malformed_numbers_are_refused() {
    for text in ["", "-", "+1", "--1", "1.", ".5", "1/0", "1/-2", "1_000", "0x10", "1.5/2"] {
        assert_eq!(Rational::parse(text), None, "{text}");
    }
    assert_eq!(Rational::from_number(&Number::Small(1, 0)), None);
}

#[test]
fn a_number_takes_two_words() {
    assert_eq!(size_of::<Rational>(), 16);
}

#[test]
fn approximations_are_close_at_any_size() {
    let power = |bits: usize| Rational::from_integer(IBig::ONE << bits);
    for number in samples().into_iter().chain([power(1023), power(5000) / (power(4990) + power(0))])
    {
        let exact = number.big().to_f64().value();
        assert!((number.to_f64() - exact).abs() <= exact.abs() * 1e-14, "{number}");
    }
    assert!(power(1024).to_f64().is_infinite());
}
