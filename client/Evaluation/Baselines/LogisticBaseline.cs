using BidOrleans.Learning.Numerics;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// Pan et al. (2020): the log-odds of a win are w·x + β·log(bid), learned from wins alone. The heads are w·x and log β,
/// which all auctions share.
/// </summary>
internal sealed class LogisticBaseline(long seed, double ridge = LogisticBaseline.Ridge)
    : RegressionBaseline(seed, ridge)
{
    public const double Ridge = 0.3;

    protected override (double First, double Second) Start => (0, 0.7);

    protected override double SecondRidge => 1e8;

    protected override bool Uses(ulong key) => base.Uses(key) && RowKey.Field(key) != RowKey.ValueField;

    protected override double Chance((double First, double Second) heads, double logBid) =>
        StableMath.Sigmoid(heads.First + (Math.Exp(heads.Second) * logBid));

    protected override (double Loss, double First, double Second) Loss(
        (double First, double Second) heads,
        in Observation outcome,
        Func<double, double> log
    )
    {
        var lift = Math.Exp(heads.Second) * log(outcome.Bid);
        var error = StableMath.Sigmoid(heads.First + lift) - (outcome.Won ? 1 : 0);
        return (StableMath.Softplus((outcome.Won ? -1 : 1) * (heads.First + lift)), error, error * lift);
    }
}
