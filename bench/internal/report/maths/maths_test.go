package maths

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestFormulasAreSet(t *testing.T) {
	for text, want := range map[string]string{
		`EI, $\tau = 10^{-4}$`:              "EI, τ = 10^−4",
		`$(\mu/\mu_w,\lambda)$-ES`:          "(μ/μ_w,λ)-ES",
		`$x_{\mathrm{best}}^2$ and $\ell$s`: "x_best^2 and ℓs",
		`$5 or $\alpha$`:                    "$5 or α",
	} {
		if got := Plain(text); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestAllElseStaysText(t *testing.T) {
	for _, text := range []string{
		`from $5 to $6`, `$5-$6`, `$ x$`, `$\input{secret}$`, `$x^2^3$`, `$x^2 ^3$`, `$x^$`, `${x$`, `$x%$`, `$x^{y^z}$`, `$^^5c$`, `$$`, `$x_\max$`, `$\alphax$`,
	} {
		if len(Split(text)) != 1 || Plain(text) != text {
			t.Errorf("%s is taken for %v", text, Split(text))
		}
	}
}

func TestNoTextIsLost(t *testing.T) {
	rng, parts := rand.New(rand.NewPCG(1, 2)), []string{"$", "$", "x", "^", "{", "}", `\mu`, " ", "1", "漢"}
	for range 2000 {
		text := ""
		for range rng.IntN(12) {
			text += parts[rng.IntN(len(parts))]
		}
		if joined := strings.Join(Unbreakable(text), ""); joined != text {
			t.Fatalf("%q became %q", text, joined)
		}
	}
}
