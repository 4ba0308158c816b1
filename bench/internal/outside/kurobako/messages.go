// Package kurobako runs solvers and problems that speak kurobako's protocol: one
// JSON object a line, over the program's stdin and stdout. Each run gets a
// process of its own, so that a fault costs no other run.
package kurobako

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

// Program is a solver or a problem.
type Program struct {
	child.Command
	// Timeout is the time that it gets for each answer.
	Timeout time.Duration
	// Imported, if not nil, is told of each IMPORT_CAST, which Python's adapter may send at any time. It gets the run's context.
	Imported func(context.Context, Import)
}

// Import is a package that a program has loaded, or else one of the user's files, with the SHA-256 of the bytes that it read.
type Import struct{ Package, File, SHA256 string }

// object is a message to send.
type object = map[string]any

// reply has the fields of every message that a program may send.
type reply struct {
	Type string `json:"type"`
	// An ERROR_REPLY.
	Kind    string `json:"kind"`
	Message string `json:"message"`

	Spec struct {
		Attrs        map[string]string `json:"attrs"`
		Capabilities []string          `json:"capabilities"`
		Params       []variable        `json:"params_domain"`
		Values       []json.RawMessage `json:"values_domain"`
		Steps        json.RawMessage   `json:"steps"`

		// The extension's part of a problem's spec.
		Bounds      []any     `json:"bounds"`
		Constraints int       `json:"constraints"`
		Minimum     *float64  `json:"minimum"`
		Residuals   bool      `json:"residuals"`
		HasTrue     bool      `json:"has_true"`
		Reference   []float64 `json:"reference"`
		Ideal       []float64 `json:"ideal"`
		HasDuration bool      `json:"has_duration"`
		Start       []any     `json:"start"`
	} `json:"spec"`
	Trial struct {
		ID       uint64    `json:"id"`
		Params   []*number `json:"params"`
		NextStep *uint64   `json:"next_step"`
	} `json:"trial"`
	CurrentStep *uint64   `json:"current_step"`
	NextTrialID uint64    `json:"next_trial_id"`
	Values      []*number `json:"values"`

	// The extension's part of an ASK_REPLY, an EVALUATE_REPLY and a TELL_REPLY.
	More           bool              `json:"more"`
	Duration       *number           `json:"duration"`
	WantsResiduals bool              `json:"wants_residuals"`
	Residuals      vector.Vector     `json:"residuals"`
	Constraints    []*number         `json:"constraints"`
	Recommendation []*number         `json:"recommendation"`
	Noise          methods.Noise     `json:"noise"`
	Stop           string            `json:"stop"`
	Diagnostics    map[string]number `json:"diagnostics"`

	Import
}

const importCast = "IMPORT_CAST"

// parseReply returns an ERROR_REPLY along with its error, since the caller may survive it.
func parseReply(line []byte, wanted string) (r reply, err error) {
	if err = json.Unmarshal(line, &r); err != nil {
		err = json.Unmarshal(quoteNotFinite(line), &r)
	}
	switch {
	case err != nil:
		return reply{}, fmt.Errorf("it wrote %.80q where %s was due (%w); logs belong on stderr", line, wanted, err)
	case r.Type == "ERROR_REPLY":
		return r, fmt.Errorf("it reported %.40s: %.2000s", r.Kind, r.Message)
	case r.Type != wanted && r.Type != importCast:
		return reply{}, fmt.Errorf("it sent %.40q where %s was due", r.Type, wanted)
	}
	return r, nil
}

// numbers refuses a list of the wrong length, or one with a null.
func numbers(name string, list []*number, length int) ([]float64, error) {
	if len(list) != length {
		return nil, fmt.Errorf("its %s has %d numbers, not %d", name, len(list), length)
	}
	values := make([]float64, length)
	for i, value := range list {
		if value == nil {
			return nil, fmt.Errorf("its %s holds a null", name)
		}
		values[i] = float64(*value)
	}
	return values, nil
}

// connection is a running program.
type connection struct {
	*child.Dialogue
	imported func(Import)
}

// connect starts the program, and waits for the spec with which it speaks first.
func (p Program) connect(ctx context.Context, specType string) (connection, reply, error) {
	dialogue, err := p.Start(ctx, p.Timeout)
	if err != nil {
		return connection{}, reply{}, err
	}
	c := connection{dialogue, func(i Import) {
		if p.Imported != nil {
			p.Imported(ctx, i)
		}
	}}
	spec, err := c.receive(specType)
	if err != nil {
		c.Close()
	}
	return c, spec, err
}

func (c connection) cast(kind string, message object) {
	message["type"] = kind
	line, _ := json.Marshal(message) // only finite numbers are ever sent
	c.Send(line)
}

func (c connection) call(kind string, message object) (reply, error) {
	c.cast(kind+"_CALL", message)
	return c.receive(kind + "_REPLY")
}

func (c connection) receive(wanted string) (reply, error) {
	for {
		line, err := c.Receive()
		if err != nil {
			return reply{}, err
		}
		switch r, err := parseReply(line, wanted); {
		case err != nil:
			c.Abandon()
			return r, c.Explain(err)
		case r.Type != importCast:
			return r, nil
		default:
			c.imported(r.Import)
		}
	}
}
