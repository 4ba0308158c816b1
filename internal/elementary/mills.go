package elementary

// millsSeries interpolates (z + 1) times the ratio in t = (z - 5)/(z + 5), which maps all z ≥ 0
// onto [-1, 1). It holds the even powers of t, then the odd ones. scripts/mills_ratio.py prints them in order.
var millsSeries = [2][12]float64{
	{
		1.1568486282918946, 0.07778159886873764, -0.06617760077909461, -0.03802659218586716, -0.0042012903289861386, 0.00045704392266072,
		-2.4805835828998943e-05, -1.763372113750593e-07, 3.2054886338684376e-07,
		-6.589393318335118e-08, 9.094218432480402e-09, -7.077031841996921e-10,
	},
	{
		-0.2294875382521129, 0.02507217930161715, 0.06150504584074597, 0.016348231274349995, 1.9530682704042314e-05, -0.00013437445842160464,
		2.2710081536644506e-05, -3.2780889332747898e-06, 4.928894127636582e-07,
		-7.821049220476031e-08, 1.1281645525149345e-08, -9.99802240831137e-10,
	},
}

// MillsRatio is Φ(-z)/φ(z) of the standard normal, to 4 ulps for z ≥ 0.
func MillsRatio(z float64) float64 {
	t := 1 - 10/(z+5)
	return mulAdd(t, estrin(&millsSeries[1], t*t), estrin(&millsSeries[0], t*t)) / (z + 1)
}
