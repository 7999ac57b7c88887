using System.Runtime.InteropServices;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Auto;

/// <summary>
/// The prior variances of a regression's weights, one for each field and head. They are learned by MacKay's evidence
/// update (1992), so a field that does not matter is shrunk away and one that does is set free. A field with
/// little evidence of its own takes after the others of its kind, so hundreds of useless ones shrink together.
/// </summary>
internal sealed class RegressionPrior(ulong[] groups, double[] learned)
{
    private const int Heads = Regression.Heads;

    /// <summary>What is usual for a group's kind counts as this many well-determined weights.</summary>
    private const double Inertia = 0.3;

    private readonly KeyIndex index = new(groups);

    public static RegressionPrior Initial { get; } = new([], []);

    public static RegressionPrior Read(BinaryReader reader) =>
        new(reader.ReadArray<ulong>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(index.Keys);
        writer.WriteArray(learned);
    }

    /// <summary>A variance for every weight: 0 for one that the axis does not use.</summary>
    public double[] Variances(PriceAxis axis, Basis basis)
    {
        var variances = new double[Regression.ShapeWidth + (Heads * basis.Vocabulary.Count)];
        variances.AsSpan(0, NoiseShape.Knots).Fill(1);
        var usual = Usual(axis, basis);
        for (var row = 0; row < basis.Vocabulary.Count; row++)
        {
            var group = index.Find(RowKey.Group(basis.Vocabulary.Keys[row]));
            for (var head = 0; head < Heads; head++)
            {
                var initial = InitialDeviation(axis, basis, row, head);
                var known = initial > 0 && group >= 0 ? learned[(Heads * group) + head] : 0;
                variances[Regression.ShapeWidth + (Heads * row) + head] =
                    known > 0 ? known : initial * initial * (row == 0 ? 1 : usual.Of(basis.Vocabulary.Keys[row], head));
            }
        }

        return variances;
    }

    /// <summary>A group's variance is its squared weights over the number of them that the data determine.</summary>
    public RegressionPrior Learn(PriceAxis axis, Basis basis, double[] weights, double[] information)
    {
        var variances = Variances(axis, basis);
        var sums = new Dictionary<ulong, (double Squares, double Determined, double Initial)[]>();
        for (var row = 1; row < basis.Vocabulary.Count; row++)
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(
                sums,
                RowKey.Group(basis.Vocabulary.Keys[row]),
                out var exists
            );
            sum ??= new (double, double, double)[Heads];
            for (var head = 0; head < Heads; head++)
            {
                var j = Regression.ShapeWidth + (Heads * row) + head;
                if (!exists)
                    sum[head].Initial = Math.Pow(InitialDeviation(axis, basis, row, head), 2);
                sum[head].Squares += weights[j] * weights[j];
                sum[head].Determined += information[j] * variances[j] / (1 + (information[j] * variances[j]));
            }
        }

        var usual = new KindMeans();
        var heads = sums.SelectMany(group =>
                group.Value.Select(
                    (sum, head) => (Group: group.Key, Head: head, sum.Squares, sum.Determined, sum.Initial)
                )
            )
            .ToList();
        foreach (var sum in heads.Where(sum => sum is { Squares: > 0, Determined: > 0, Initial: > 0 }))
        {
            usual.Add(
                sum.Group,
                sum.Head,
                sum.Squares / sum.Determined / sum.Initial,
                Math.Min(1, Math.Cbrt(sum.Determined))
            );
        }

        return new(
            [.. sums.Keys],
            [
                .. heads.Select(sum =>
                    (sum.Squares + (Inertia * sum.Initial * usual.Of(sum.Group, sum.Head))) / (sum.Determined + Inertia)
                ),
            ]
        );
    }

    private static double InitialDeviation(PriceAxis axis, Basis basis, int row, int head)
    {
        var key = basis.Vocabulary.Keys[row];
        var (field, kind) = (RowKey.Field(key), RowKey.Kind(key));
        if (head > (axis == PriceAxis.Markup ? Regression.Atom : Regression.LogSpread))
            return 0;
        if (row == 0)
            return 2;
        if (
            axis == PriceAxis.Linear
                ? head != Regression.Location || kind is RowKind.Curved or RowKind.Octile
                : kind == RowKind.Plain
        )
        {
            return 0;
        }

        if (
            field == RowKey.ValueField
            && !basis.SeesPrices
            && (axis != PriceAxis.Markup || kind != RowKind.Curved || head != Regression.Location)
        )
        {
            return 0;
        }

        var deviation = kind == RowKind.Octile ? 0.05 : 0.3;
        if (head != Regression.Location)
        {
            return head == Regression.Atom ? 3 * deviation
                : kind == RowKind.Category ? deviation / 3
                : 2 * deviation / 3;
        }

        // A price may well be in proportion to a skewed number, which takes a weight of that number's log deviation.
        if (
            kind == RowKind.Curved
            && basis.Vocabulary.ScaleOf(row) is { Shift: >= 0, CurvedDeviation: < double.PositiveInfinity } scale
        )
        {
            return field == RowKey.ValueField && !basis.SeesPrices
                ? scale.CurvedDeviation
                : Math.Max(deviation, scale.CurvedDeviation / 2);
        }

        return deviation;
    }

    /// <summary>How the learned variances compare with the initial ones, for a field that is new.</summary>
    private KindMeans Usual(PriceAxis axis, Basis basis)
    {
        var usual = new KindMeans();
        foreach (
            var row in Enumerable
                .Range(1, basis.Vocabulary.Count - 1)
                .DistinctBy(row => RowKey.Group(basis.Vocabulary.Keys[row]))
        )
        {
            var group = index.Find(RowKey.Group(basis.Vocabulary.Keys[row]));
            for (var head = 0; head < Heads && group >= 0; head++)
            {
                if (
                    InitialDeviation(axis, basis, row, head) is > 0 and var initial
                    && learned[(Heads * group) + head] is > 0 and var known
                )
                {
                    usual.Add(basis.Vocabulary.Keys[row], head, known / (initial * initial), 1);
                }
            }
        }

        return usual;
    }

    /// <summary>Geometric means of ratios, one for each kind of row and head, which start from 1.</summary>
    private sealed class KindMeans
    {
        /// <summary>The start counts as this many groups.</summary>
        private const double Start = 5;

        private readonly (double Logs, double Weight)[,] sums = new (double, double)[(int)RowKind.Octile + 1, Heads];

        public void Add(ulong key, int head, double ratio, double weight)
        {
            ref var sum = ref sums[(int)RowKey.Kind(key), head];
            sum = (sum.Logs + (weight * Math.Log(Math.Max(1e-4, ratio))), sum.Weight + weight);
        }

        public double Of(ulong key, int head) =>
            Math.Exp(sums[(int)RowKey.Kind(key), head].Logs / (sums[(int)RowKey.Kind(key), head].Weight + Start));
    }
}
