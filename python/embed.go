// Package python holds the Python that is inside the program bench. It is for that program alone.
package python

import "embed"

// Files are the protocol, the adapter and the baselines.
//
//go:embed blossombench/protocol.py adapter/*.py baselines/*.py
var Files embed.FS
