package problems

import "math"

// The four classic designs keep their constraints in their own units, which differ by up to six decades.
// Each minimum solves its active constraints, to 50 digits.

// sum rounds each term, so that no processor fuses a product with the addition.
func sum(terms ...float64) (total float64) {
	for _, term := range terms {
		total += float64(term)
	}
	return total
}

func design(minimum float64, constraints int, f func([]float64) float64, g func([]float64) []float64, axes ...string) Problem {
	p := onAxes(f, axes...)
	p.Minimum, p.Constraints, p.G = minimum, constraints, g
	return p
}

// PressureVessel is the cost of a cylinder with round heads that holds 750 cubic feet, with thicknesses that are continuous:
// Sandgren, "Nonlinear integer and discrete programming in mechanical design optimization", 1990. Its limit on the length is in the box.
func PressureVessel() Problem {
	return design(5885.332773616458, 3, func(x []float64) float64 {
		shell, head, radius, length := x[0], x[1], x[2], x[3]
		return sum(0.6224*shell*radius*length, 1.7781*head*radius*radius, 3.1661*shell*shell*length, 19.84*shell*shell*radius)
	}, func(x []float64) []float64 {
		shell, head, radius, length := x[0], x[1], x[2], x[3]
		return []float64{
			sum(0.0193*radius, -shell), sum(0.00954*radius, -head), sum(1296000, -math.Pi*radius*radius*length, -4*math.Pi/3*radius*radius*radius),
		}
	}, "shell=0.0625:6.1875", "head=0.0625:6.1875", "radius=10:200", "length=10:200")
}

// WeldedBeam is the cost of a cantilever and its weld, under limits on shear, bending, deflection and buckling, in the form of
// Coello, "Use of a self-adaptive penalty approach for engineering optimization problems", 2000.
func WeldedBeam() Problem {
	return design(1.724852308597365, 7, func(x []float64) float64 {
		weld, length, height, breadth := x[0], x[1], x[2], x[3]
		return sum(1.10471*weld*weld*length, 0.04811*height*breadth*(14+length))
	}, func(x []float64) []float64 {
		const load, span, young, rigidity = 6000, 14, 30e6, 12e6
		weld, length, height, breadth := x[0], x[1], x[2], x[3]
		offset := float64((weld + height) / 2)
		radius := math.Sqrt(sum(length*length/4, offset*offset))
		primary := load / (math.Sqrt2 * weld * length)
		secondary := load * sum(span, length/2) * radius / (2 * math.Sqrt2 * weld * length * sum(length*length/12, offset*offset))
		buckling := 4.013 * young * height * breadth * breadth * breadth / 6 / (span * span) *
			sum(1, -height/(2*span)*math.Sqrt(young/(4*rigidity)))
		return []float64{
			math.Sqrt(sum(primary*primary, primary*secondary*length/radius, secondary*secondary)) - 13600,
			6*load*span/(breadth*height*height) - 30000,
			weld - breadth,
			sum(0.10471*weld*weld, 0.04811*height*breadth*(14+length), -5),
			0.125 - weld,
			4*load*span*span*span/(young*height*height*height*breadth) - 0.25,
			sum(load, -buckling),
		}
	}, "weld=0.1:2", "length=0.1:10", "height=0.1:10", "breadth=0.1:2")
}

// Spring is the weight of a coil, under limits on deflection, shear, surge and diameter: Arora, "Introduction to Optimum Design", 1989.
func Spring() Problem {
	return design(0.012665232788319417, 4, func(x []float64) float64 {
		return (x[2] + 2) * x[1] * x[0] * x[0]
	}, func(x []float64) []float64 {
		wire, coil, turns := x[0], x[1], x[2]
		return []float64{
			1 - coil*coil*coil*turns/(71785*wire*wire*wire*wire),
			coil*sum(4*coil, -wire)/(12566*wire*wire*wire*(coil-wire)) + 1/(5108*wire*wire) - 1,
			1 - 140.45*wire/(coil*coil*turns),
			(wire+coil)/1.5 - 1,
		}
	}, "wire=0.05:2", "coil=0.25:1.3", "turns=2:15")
}

// SpeedReducer is the weight of a gearbox whose pinion has a whole number of teeth: Golinski, "An adaptive optimization
// system applied to machine synthesis", 1973. Both shafts may be as short as 7.3.
func SpeedReducer() Problem {
	return design(2994.47106614682, 11, func(x []float64) float64 {
		width, module, teeth, length1, length2, shaft1, shaft2 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
		return sum(0.7854*width*module*module*sum(3.3333*teeth*teeth, 14.9334*teeth, -43.0934), -1.508*width*sum(shaft1*shaft1, shaft2*shaft2),
			7.4777*sum(shaft1*shaft1*shaft1, shaft2*shaft2*shaft2), 0.7854*sum(length1*shaft1*shaft1, length2*shaft2*shaft2))
	}, func(x []float64) []float64 {
		width, module, teeth, length1, length2, shaft1, shaft2 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
		pitch := module * teeth
		deflection := func(length, shaft float64) float64 {
			return 1.93*length*length*length/(pitch*shaft*shaft*shaft*shaft) - 1
		}
		stress := func(length, shaft, torsion, limit float64) float64 {
			bending := 745 * length / pitch
			return math.Sqrt(sum(bending*bending, torsion))/(limit*shaft*shaft*shaft) - 1
		}
		return []float64{
			27/(width*module*pitch) - 1, 397.5/(width*pitch*pitch) - 1, deflection(length1, shaft1), deflection(length2, shaft2),
			stress(length1, shaft1, 16.9e6, 110), stress(length2, shaft2, 157.5e6, 85), pitch/40 - 1, 5*module/width - 1, width/(12*module) - 1,
			sum(1.5*shaft1, 1.9)/length1 - 1, sum(1.1*shaft2, 1.9)/length2 - 1,
		}
	}, "width=2.6:3.6", "module=0.7:0.8", "teeth=17:28:int", "length1=7.3:8.3", "length2=7.3:8.3", "shaft1=2.9:3.9", "shaft2=5:5.5")
}
