package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// These programs stand in for a user's. Their first argument says how to misbehave.

func note(file string, text any) {
	if f, err := os.OpenFile(file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666); err == nil {
		fmt.Fprintln(f, text)
		f.Close()
	}
}

func misbehave(how string) {
	switch how {
	case "die":
		fmt.Fprintln(os.Stderr, "Traceback\nValueError: oh")
		os.Exit(3)
	case "hang":
		helper := exec.Command("bowl", "sleep")
		helper.Stdout = os.Stdout
		if helper.Start() == nil {
			note("pids", fmt.Sprint(os.Getpid(), helper.Process.Pid))
		}
		time.Sleep(time.Hour)
	case "sleep":
		time.Sleep(time.Hour)
	case "flood":
		for {
			fmt.Fprint(os.Stderr, strings.Repeat("e", 4096))
			fmt.Print(strings.Repeat("o", 4096))
		}
	case "nonsense":
		fmt.Println("Loading...")
	case "error":
		fmt.Println(`{"type":"ERROR_REPLY","kind":"BUG","message":"=oh"}`)
	}
}

func bowl(x []float64) float64 { return (x[0]-0.3)*(x[0]-0.3) + (x[1]-0.6)*(x[1]-0.6) }

// bowlProgram misbehaves where x₁ > 0.8. With a file named stall, it sleeps on its 15th call.
func bowlProgram() {
	if os.Args[1] == "sleep" {
		misbehave("sleep")
	}
	x := make([]float64, 2)
	for i := range x {
		x[i], _ = strconv.ParseFloat(os.Args[2+i], 64)
	}
	if calls, _ := os.ReadFile("calls"); strings.Count(string(calls), "\n") == 14 && os.Remove("stall") == nil {
		note("stalled", os.Getpid())
		misbehave("sleep")
	}
	note("calls", x)
	fmt.Printf("a line of log\n%v\n\n", bowl(x))
	if x[0] > 0.8 {
		misbehave(os.Args[1])
	}
}

// plateProgram is a simulation under two limits, which reads its point from a file. With a file named stall, steps 6 and 8 hang.
func plateProgram() {
	var width float64
	var ribs int
	input, _ := os.ReadFile(os.Args[1])
	if _, err := fmt.Sscan(string(input), &width, &ribs); err != nil || os.Args[2] != os.Getenv("BENCH_STEP") {
		misbehave("die")
	}
	if _, err := os.Stat("stall"); err == nil && (os.Args[2] == "6" || os.Args[2] == "8") {
		note("stalled-"+os.Args[2], "")
		misbehave("hang")
	}
	note("steps", os.Args[2])
	strength, stress, cost := width*float64(ribs), 1e6*(width-2.5), width+float64(ribs)-7.25
	fmt.Printf("stress: %v\ncost: %v\nstrength: %v\n%[3]v %[1]v %[2]v\n", stress, cost, strength)
}

type message struct {
	Type        string
	Seed        uint64 `json:"random_seed"`
	NextTrialID uint64 `json:"next_trial_id"`
	Budget      int
	Params      []float64
	Trial       struct{ Values []float64 }
	Problem     struct {
		Params []struct{ Range struct{ Low, High float64 } } `json:"params_domain"`
	}
}

func serve(hello string, answer func(m message) string) {
	fmt.Println(hello)
	for input := json.NewDecoder(os.Stdin); ; {
		var m message
		if input.Decode(&m) != nil {
			return
		}
		if line := answer(m); line != "" {
			fmt.Println(line)
		}
	}
}

// fakeSolver is random search, which misbehaves at its fourth trial.
func fakeSolver() {
	how, attrs := os.Args[1], "{}"
	if how == "extended" {
		attrs = `{"blossombench":"1"}`
	}
	var created message
	var rng *rand.Rand
	told := 0
	serve(`{"type":"SOLVER_SPEC_CAST","spec":{"name":"fake","attrs":`+attrs+`,"capabilities":["UNIFORM_CONTINUOUS"]}}`, func(m message) string {
		switch m.Type {
		case "CREATE_SOLVER_CAST":
			created, rng = m, rand.New(rand.NewPCG(m.Seed, 0))
			note("budgets-"+how, m.Budget)
		case "ASK_CALL":
			var x []float64
			for _, p := range created.Problem.Params {
				x = append(x, p.Range.Low+rng.Float64()*(p.Range.High-p.Range.Low))
			}
			if told == 3 {
				misbehave(how)
				x[0] = cmp.Or(map[string]float64{"outside": 100, "rounded": 1 + 6e-8}[how], x[0])
			}
			params, _ := json.Marshal(x)
			return fmt.Sprintf(`{"type":"ASK_REPLY","trial":{"id":%d,"params":%s,"next_step":1},"next_trial_id":%d}`, m.NextTrialID, params, m.NextTrialID+1)
		case "TELL_CALL":
			told++
			if told == 5 { // only an extended solver is listened to
				return `{"type":"TELL_REPLY","recommendation":[0,0],"stop":"=enough"}`
			}
			return `{"type":"TELL_REPLY"}`
		}
		return ""
	})
}

// fakeProblem is the bowl, which misbehaves where x₁ > 0.8.
func fakeProblem() {
	how := os.Args[1]
	variable := `{"name":"x","range":{"type":"CONTINUOUS","low":0,"high":1},"distribution":"UNIFORM"}`
	variables := strings.Repeat(variable+",", max(1, map[string]int{"wide": 999, "wider": 8999}[how])) + variable
	var x []float64
	step, steps := 0, max(1, map[string]int{"staged": 10}[how])
	serve(`{"type":"PROBLEM_SPEC_CAST","spec":{"name":"p","params_domain":[`+variables+`],"values_domain":[{}],"steps":`+strconv.Itoa(steps)+`}}`, func(m message) string {
		switch m.Type {
		case "CREATE_EVALUATOR_CALL":
			x, step = m.Params, 0
			if x[0] > 0.8 {
				misbehave(how)
				if how == "holed" {
					return `{"type":"ERROR_REPLY","kind":"UNEVALABLE_PARAMS"}`
				}
			}
			return `{"type":"CREATE_EVALUATOR_REPLY"}`
		case "EVALUATE_CALL":
			step++
			value := fmt.Sprint(bowl(x) + float64(steps-step))
			if how == "lax" && x[0] > 0.5 {
				value = map[bool]string{true: "NaN", false: "-Infinity"}[x[0] > 0.6]
			}
			return fmt.Sprintf(`{"type":"EVALUATE_REPLY","note":"NaN \"","current_step":%d,"values":[%s]}`, step, value)
		}
		return ""
	})
}
