package prior

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"rnamf/internal/optim"
)

const (
	// stepsEach is how many steps of EM are taken on one round's approximations to the likelihoods.
	stepsEach = 10
	// leastVariance is added to each feature's, so that no large family is held by a chance of the sample.
	leastVariance = 0.05 * 0.05
)

var errSingular = errors.New("a covariance is singular; give more families")

func inverse(m mat.Symmetric) (*mat.SymDense, error) {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(m) {
		return nil, errSingular
	}
	result := &mat.SymDense{}
	return result, cholesky.InverseTo(result)
}

// natural is a normal distribution as exp(shiftᵀ·z - zᵀ·precision·z/2).
type natural struct {
	precision *mat.SymDense
	shift     *mat.VecDense
}

func newNatural(precision *mat.SymDense, mean mat.Vector) natural {
	shift := &mat.VecDense{}
	shift.MulVec(precision, mean)
	return natural{precision, shift}
}

// times multiplies by a power of another distribution.
func (a natural) times(b natural, power float64) natural {
	product := natural{&mat.SymDense{}, &mat.VecDense{}}
	product.precision.ScaleSym(power, b.precision)
	product.precision.AddSym(product.precision, a.precision)
	product.shift.AddScaledVec(a.shift, power, b.shift)
	return product
}

// improveNormal takes steps of EM. Each family's likelihood is its posterior over the prior that it was fitted under.
//
//	mean = average of the posterior means,  covariance = their scatter + the average posterior covariance
func improveNormal(normal *optim.Normal, fits []*familyFit) error {
	n := len(normal.Mean)
	mean, covariance := mat.NewVecDense(n, normal.Mean), mat.NewSymDense(n, nil)
	for i, row := range normal.Covariance {
		for j, value := range row {
			covariance.SetSym(i, j, value)
		}
	}
	var likelihoods []natural
	for range stepsEach {
		precision, err := inverse(covariance)
		if err != nil {
			return err
		}
		prior := newNatural(precision, mean)
		for _, f := range fits[len(likelihoods):] {
			likelihoods = append(likelihoods, newNatural(f.precision, mat.NewVecDense(n, f.mode)).times(prior, -1))
		}
		mean, covariance, err = averagePosteriors(prior, likelihoods)
		if err != nil {
			return err
		}
	}
	normal.Mean = mean.RawVector().Data
	for i := range normal.Covariance {
		normal.Covariance[i] = mat.Row(nil, i, covariance)
		normal.Covariance[i][i] += leastVariance
	}
	return nil
}

func averagePosteriors(prior natural, likelihoods []natural) (*mat.VecDense, *mat.SymDense, error) {
	n, share := prior.shift.Len(), 1/float64(len(likelihoods))
	mean, moment := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for _, likelihood := range likelihoods {
		posterior := prior.times(likelihood, 1)
		covariance, err := inverse(posterior.precision)
		if err != nil {
			return nil, nil, err
		}
		var centre mat.VecDense
		centre.MulVec(covariance, posterior.shift)
		mean.AddScaledVec(mean, share, &centre)
		moment.AddSym(moment, covariance)
		moment.SymRankOne(moment, 1, &centre)
	}
	moment.ScaleSym(share, moment)
	moment.SymRankOne(moment, -1, mean)
	return mean, moment, nil
}
