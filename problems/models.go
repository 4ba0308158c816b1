package problems

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// LotkaVolterra fits four rates and two first populations to 20 counts of prey and of predators, over about two cycles.
// The errors are of 20%, and are measured in the logarithm. The seed picks the true parameters and the data.
func LotkaVolterra(seed uint64) Problem { p, _ := lotkaVolterra.instance(seed); return p }

var lotkaVolterra = calibration{
	axes:    []string{"birth=0.1:2", "predation=0.005:0.2:log", "death=0.1:2", "conversion=0.005:0.2:log", "prey=5:100", "predators=1:30"},
	typical: []float64{0.6, 0.03, 0.8, 0.025, 32, 6}, spread: 1.3, noise: 0.2,
	predict: func(x []float64) (logs []float64) {
		// In the logarithm no population can become negative, however wrong the rates.
		integrate([]float64{elementary.Log(x[4]), elementary.Log(x[5])}, func(change, state []float64) {
			change[0] = sum(x[0], -x[1]*elementary.Exp(state[1]))
			change[1] = sum(x[3]*elementary.Exp(state[0]), -x[2])
		}, 0.05, 20, 20, func(state []float64) { logs = append(logs, state...) })
		return logs
	},
}

// SEIR fits the rates of infection, incubation and recovery, and the first fraction exposed, to 30 surveys of the infectious and
// the recovered, four days apart. Both are measured as square roots of percentages, which evens the variance of counts.
func SEIR(seed uint64) Problem { p, _ := seir.instance(seed); return p }

var seir = calibration{
	axes:    []string{"infection=0.05:2", "incubation=0.05:1", "recovery=0.02:1", "exposed=1e-6:1e-2:log"},
	typical: []float64{0.5, 0.2, 0.14, 3e-4}, spread: 1.3, noise: 0.1, curved: true,
	predict: func(x []float64) (roots []float64) {
		integrate([]float64{1 - x[3], x[3], 0, 0}, func(change, state []float64) {
			infected := float64(x[0] * state[0] * state[2])
			ill := float64(x[1] * state[1])
			recovered := float64(x[2] * state[2])
			change[0], change[1], change[2], change[3] = -infected, infected-ill, ill-recovered, recovered
		}, 0.25, 16, 30, func(state []float64) {
			roots = append(roots, math.Sqrt(100*max(state[2], 0)), math.Sqrt(100*max(state[3], 0)))
		})
		return roots
	},
}

// Pharmacokinetics fits a model of two compartments to 16 concentrations in the 48 hours after an oral dose of 100 mg. The errors
// are of 10%, and are measured in the logarithm. As in any such model, other parameters with the rates exchanged fit equally well.
func Pharmacokinetics(seed uint64) Problem { p, _ := pharmacokinetics.instance(seed); return p }

var pharmacokinetics = calibration{
	axes:    []string{"absorption=0.1:10:log", "clearance=0.5:50:log", "central=2:200:log", "exchange=0.5:50:log", "peripheral=5:500:log"},
	typical: []float64{1.8, 4, 18, 6, 60}, spread: 1.3, noise: 0.1,
	predict: func(x []float64) (logs []float64) {
		const dose, detectable = 100, 1e-3 // a limit of detection keeps the logarithm finite
		absorption, elimination, outward, inward := x[0], x[1]/x[2], x[3]/x[2], x[3]/x[4]
		total := elimination + outward + inward
		fast := float64((total + math.Sqrt(sum(total*total, -4*elimination*inward))) / 2)
		slow := elimination * inward / fast
		for _, hour := range []float64{0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 18, 24, 36, 48} {
			// absorbed convolves the absorption with one exponential of the disposition, in a form that holds as their rates meet.
			absorbed := func(rate float64) float64 {
				gap := max(math.Abs(rate-absorption), 1e-100)
				return elementary.Exp(-min(rate, absorption)*hour) * -elementary.Expm1(-gap*hour) / gap
			}
			amount := dose * absorption * sum((fast-inward)*absorbed(fast), (inward-slow)*absorbed(slow)) / (fast - slow)
			logs = append(logs, elementary.Log(amount/x[2]+detectable))
		}
		return logs
	},
}

// PID finds the three gains with which a loop follows a recorded response to a step, at 40 times. The plant has three
// lags, and the actuator saturates smoothly, so gains that are too high give a limit cycle.
func PID(seed uint64) Problem { p, _ := pid.instance(seed); return p }

var pid = calibration{
	axes:    []string{"proportional=0.1:30:log", "integral=0.01:10:log", "derivative=0.01:10:log"},
	typical: []float64{3, 0.9, 1.5}, spread: 1.5, noise: 0.02,
	predict: func(x []float64) (outputs []float64) {
		const limit = 5
		lags := [3]float64{2, 1, 0.5}
		integrate(make([]float64, 4), func(change, state []float64) { // the three lags, and the integral of the error
			change[1] = (state[0] - state[1]) / lags[1]
			change[2] = (state[1] - state[2]) / lags[2]
			change[3] = 1 - state[2]
			demand := sum(x[0]*change[3], x[1]*state[3], -x[2]*change[2])
			change[0] = (demand/math.Sqrt(sum(1, demand*demand/(limit*limit))) - state[0]) / lags[0]
		}, 0.05, 10, 40, func(state []float64) { outputs = append(outputs, state[2]) })
		return outputs
	},
}
