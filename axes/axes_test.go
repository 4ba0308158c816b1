package axes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

func TestTheEncodingGivesOnlyLegalValuesAndReachesBothEnds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, text := range []string{
		"-1:2.5", "rate=1e-06:0.1:log", "n=-3:4:int", "size=1:4096:logint", "how=adam/sgd/rms prop", "3:3:int", "2:2:log", "x=-0.3:0.9:by=0.1",
	} {
		a, err := Parse(text)
		if again, _ := Parse(a.String()); err != nil || !reflect.DeepEqual(a, again) {
			t.Fatal(text, a, err)
		}
		lower, upper := a.Encoded()
		if least, greatest := a.Bounds(); a.Decode(lower) != least || a.Decode(upper) != greatest {
			t.Errorf("%v: its ends give %v and %v", a, a.Decode(lower), a.Decode(upper))
		}
		for range 1000 {
			x := a.Decode(lower + (upper-lower)*(3*rng.Float64()-1))
			if back := a.Decode(a.Encode(x)); !a.Contains(x) || math.Abs(back-x) > 1e-14*math.Abs(x) || math.Signbit(x) && x == 0 {
				t.Fatalf("%v: %v comes back as %v", a, x, back)
			}
		}
	}
}

func TestStepsAreTheNumbersThatTheirDecimalsSpell(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		first, step, count, exponent := rng.IntN(2000)-1000, 1+rng.IntN(300), 1+rng.IntN(40), -rng.IntN(7)
		spelt := func(k int) string { return fmt.Sprintf("%de%d", first+k*step, exponent) }
		a, err := Parse(fmt.Sprintf("%s:%s:by=%de%d", spelt(0), spelt(count), step, exponent))
		if err != nil {
			t.Fatal(err)
		}
		lower, upper := a.Encoded()
		for k := range count + 1 {
			want, _ := strconv.ParseFloat(spelt(k), 64)
			share := (float64(k) + 0.05 + 0.9*rng.Float64()) / float64(count+1)
			if got := a.Decode(lower + share*(upper-lower)); got != want {
				t.Fatalf("%v: value %d is %v, want %v", a, k, got, want)
			}
		}
	}
}

func TestEachValueHasItsShareOfTheEncoding(t *testing.T) {
	for text, want := range map[string]float64{"1:4:int": 0.25, "a/b/c/d/e": 0.2, "1:13:logint": 1.0 / 3} { // ln 3 of ln 27
		a, _ := Parse(text)
		least, _ := a.Bounds()
		lower, upper := a.Encoded()
		count := 0.0
		for k := range 3000 {
			if a.Decode(lower+(upper-lower)*(float64(k)+0.5)/3000) == least {
				count++
			}
		}
		if math.Abs(count/3000-want) > 1e-3 {
			t.Errorf("%s: the first has %v", text, count/3000)
		}
	}
}

func TestABadAxisNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"how=adam": "nor categories", "a//b": "is empty", "a/b/a": "twice", "0:9:logint": "above 0", "1:2.5:int": "whole numbers", "2:1": "above the upper",
		"0:1:by=0.3": "miss its upper bound", "0:1:by=0": "by=", "0:1:by=-1": "by=", "0:1:by=1e-20": "15 digits",
		"0:1:logs": "unknown scale", "1x=0:1": "must begin with a letter", "0:inf": "not a finite", "a=0:1,a=x/y": "the name a is taken",
	} {
		if _, err := ParseBox(strings.Split(text, ",")...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
