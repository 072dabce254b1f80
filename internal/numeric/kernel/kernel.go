// Package kernel holds the inner loops, on vectors of four lanes: four rate classes, or four times.
//
// Each has a plain Go form here, and a vector form that is used where the processor allows. The command in gen/
// writes the vector forms, and the tests hold each against its plain twin.
package kernel

//go:generate go run ./gen

// Lanes is four numbers that undergo the same arithmetic.
type Lanes = [4]float64

// Splat returns x in every lane.
func Splat(x float64) Lanes { return Lanes{x, x, x, x} }

// Sum adds up the lanes.
func Sum(v *Lanes) float64 { return (v[0] + v[1]) + (v[2] + v[3]) }

// Weigh adds up the lanes of v with weights w.
func Weigh(w, v *Lanes) float64 { return (w[0]*v[0] + w[1]*v[1]) + (w[2]*v[2] + w[3]*v[3]) }

// AddScaled adds w·v to sum.
func AddScaled(sum *Lanes, w float64, v *Lanes) {
	sum[0] += w * v[0]
	sum[1] += w * v[1]
	sum[2] += w * v[2]
	sum[3] += w * v[3]
}

func addProduct(sum, u, v *Lanes) {
	sum[0] += u[0] * v[0]
	sum[1] += u[1] * v[1]
	sum[2] += u[2] * v[2]
	sum[3] += u[3] * v[3]
}
