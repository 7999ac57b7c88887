using BidOrleans.Learning.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// A baseline that regresses on the features, with a ridge penalty, and refits at each 25% growth. It fits a window
/// of the latest outcomes. Each row adds to two heads.
/// </summary>
internal abstract class RegressionBaseline(long seed, double ridge) : Baseline(seed)
{
    private const int Window = 65_536;
    private const int MaxIterations = 120;
    private const int RememberedSteps = 8;
    private const double Tolerance = 1e-4;
    private const double WeakRidge = 0.1;

    private readonly List<Observation> seen = [];
    private Vocabulary? vocabulary;
    private double unit;
    private bool seesPrices;
    private double[] weights = [];
    private long outcomes;
    private long nextFit = 100;

    public override int BatchSize => (int)Math.Min(1000, nextFit - outcomes);

    /// <summary>The bias's heads before any data.</summary>
    protected abstract (double First, double Second) Start { get; }

    /// <summary>How much harder the second head's weights are held to 0.</summary>
    protected abstract double SecondRidge { get; }

    protected abstract double Chance((double First, double Second) heads, double logBid);

    /// <summary>
    /// An outcome's loss, and its derivatives in the two heads. <paramref name="log"/> puts a price on the model's
    /// axis.
    /// </summary>
    protected abstract (double Loss, double First, double Second) Loss(
        (double First, double Second) heads,
        in Observation outcome,
        Func<double, double> log
    );

    protected sealed override Quote Bid(Auction auction, SeededRandom draw)
    {
        if (vocabulary is null)
            return Warmup.Bid(auction, draw);
        var terms = new RowTerm[Vocabulary.MaxTerms(auction.Features.Length)];
        var heads = Heads(terms.AsSpan(0, vocabulary.Encode(auction, terms)), weights);

        return BestBid(auction, bid => Chance(heads, Log(bid)));
    }

    protected sealed override void Observe(Observation outcome)
    {
        seen.Add(outcome);
        if (++outcomes < nextFit)
            return;
        nextFit += Math.Min(outcomes / 4, Window / 4);
        seen.RemoveRange(0, Math.Max(0, seen.Count - Window));
        Fit([.. seen]);
    }

    private static (double, double) Heads(ReadOnlySpan<RowTerm> terms, double[] weights)
    {
        double first = 0,
            second = 0;
        foreach (var term in terms)
        {
            first += weights[2 * term.Row] * term.Amount;
            second += weights[(2 * term.Row) + 1] * term.Amount;
        }

        return (first, second);
    }

    private static double[] CurvatureOf(DesignMatrix design, double[] penalties)
    {
        double[] curvature = [.. penalties];
        for (var i = 0; i < design.Count; i++)
        {
            foreach (var term in design.Terms(i))
            {
                curvature[2 * term.Row] += term.Amount * term.Amount;
                curvature[(2 * term.Row) + 1] += term.Amount * term.Amount;
            }
        }

        return curvature;
    }

    /// <summary>
    /// L-BFGS on the mean loss of <paramref name="rows"/> outcomes. Math.NET takes no preconditioner, so it searches
    /// over z, where weights = start + z·√(rows / curvature).
    /// </summary>
    private static double[] Minimize(Objective loss, double[] start, double[] curvature, int rows)
    {
        var origin = CreateVector.Dense(start);
        var scale = CreateVector.Dense(curvature).Map(each => Math.Sqrt(rows / each));
        var best = (Loss: double.PositiveInfinity, Weights: start);
        var objective = ObjectiveFunction.Gradient(z =>
        {
            var at = (origin + z.PointwiseMultiply(scale)).AsArray();
            var gradient = new double[at.Length];
            var total = loss(at, gradient);
            best = total < best.Loss ? (total, at) : best;
            return (total / rows, CreateVector.Dense(gradient).PointwiseMultiply(scale) / rows);
        });
        try
        {
            new LimitedMemoryBfgsMinimizer(Tolerance, Tolerance, 0, RememberedSteps, MaxIterations).FindMinimum(
                objective,
                CreateVector.Dense<double>(start.Length)
            );
        }
        catch (OptimizationException)
        {
            // The iterations ran out or a line search failed, as when every price is the same. The best weights serve.
        }

        return best.Weights;
    }

    /// <summary>The ridge on each of a row's two heads. Numbers are hardly held back.</summary>
    private double[] PenaltiesOf(ulong key) =>
        RowKey.Kind(key) switch
        {
            RowKind.Plain => [WeakRidge, WeakRidge],
            RowKind.Curved => [WeakRidge, ridge * SecondRidge],
            _ => [ridge, ridge * SecondRidge],
        };

    private double Log(double price) => Math.Log((price / unit) + 1e-4);

    private void Fit(Observation[] observations)
    {
        double[] prices = [.. observations.Select(o => o.IsExact ? o.Price : o.Bid).Where(price => price > 0).Order()];
        unit = Math.Max(1e-100, prices.Length > 0 ? prices[prices.Length / 2] : observations[^1].Auction.Value);
        seesPrices = observations.Count(o => o.IsPriced) > 0.2 * observations.Length;
        var design = new DesignMatrix(observations, Uses);
        vocabulary = design.Vocabulary;
        double[] penalties = [.. vocabulary.Keys.SelectMany(PenaltiesOf)];
        double[] start = [Start.First, Start.Second, .. new double[penalties.Length - 2]];
        Func<double, double> log = Log;
        weights = Minimize(Penalised, start, CurvatureOf(design, penalties), design.Count);

        double Penalised(double[] at, double[] gradient)
        {
            var total = 0.0;
            for (var j = 0; j < at.Length; j++)
            {
                gradient[j] = penalties[j] * (at[j] - start[j]);
                total += gradient[j] * (at[j] - start[j]) / 2;
            }

            for (var i = 0; i < design.Count; i++)
            {
                var (loss, first, second) = Loss(Heads(design.Terms(i), at), observations[i], log);
                total += loss;
                foreach (var term in design.Terms(i))
                {
                    gradient[2 * term.Row] += first * term.Amount;
                    gradient[(2 * term.Row) + 1] += second * term.Amount;
                }
            }

            return total;
        }
    }

    /// <summary>
    /// The value can be a feature only where prices are used: from wins alone its effect cannot be told from the bid's.
    /// </summary>
    protected virtual bool Uses(ulong key) =>
        RowKey.Kind(key) != RowKind.Plain && (RowKey.Field(key) != RowKey.ValueField || seesPrices);
}
