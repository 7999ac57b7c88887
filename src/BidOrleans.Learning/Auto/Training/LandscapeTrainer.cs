using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BidOrleans.Learning.Auto.Training;

/// <summary>
/// Learns a <see cref="Landscape"/> by AdaGrad, on minus the log of the mass in each outcome's interval.
/// </summary>
[SkipLocalsInit]
[ProtoContract]
internal sealed class LandscapeTrainer
{
    public const int MaxRows = 4096;
    private const int Cells = PriceCells.Count;

    /// <summary>The learning rate of a group that moves log prices by <see cref="UsualDeviation"/>.</summary>
    private const float Rate = 0.25f;
    private const float UsualDeviation = 0.25f;

    /// <summary>
    /// What AdaGrad's sums of squares start from, so that a value's first outcome moves it only a little.
    /// </summary>
    private const float InitialSquares = 0.1f;

    /// <summary>Sums of squares stop here, so that a row never stops following the market.</summary>
    private const float GreatestSquares = 400;

    /// <summary>While there is room, a term gets a row on its second outcome.</summary>
    private const float FewestOutcomes = 1;

    /// <summary>AdaGrad's sums of squares, laid out as the landscape's rows are.</summary>
    private float[] squares = [];

    [ProtoMember(1)]
    private readonly CellTally tally = new();

    [ProtoMember(2)]
    private float admissionThreshold = FewestOutcomes;
    private float[] rates = [];
    private PriceModel model = null!;
    private TableTrainer table = null!;

    [ProtoMember(3)]
    public RawArray<float> StoredSquares
    {
        get => new(squares, model?.Landscape.Rows.Length ?? squares.Length);
        init => squares = value.Items;
    }

    public static LandscapeTrainer Over(PriceModel model, TableTrainer table) =>
        new LandscapeTrainer { squares = new float[model.Landscape.Rows.Length] }.Attach(model, table);

    public LandscapeTrainer Attach(PriceModel model, TableTrainer table)
    {
        StoredModel.Require(squares.Length == model.Landscape.Rows.Length, "landscape");
        (this.model, this.table) = (model, table);
        return this;
    }

    /// <summary>Gives a row to each term that has come often enough, while there are rows.</summary>
    public void Admit(ReadOnlySpan<Term> terms)
    {
        var rows = model.Table.LandscapeRows;
        foreach (ref readonly var term in terms)
        {
            if (model.Landscape.RowCount == MaxRows)
                return;

            // The value acts here by its knots, which learn only as fast as the regressions find that they matter.
            if (rows[term.Row] > 0 || TermKey.Field(term.Key) == TermKey.ValueField)
                continue;
            if (table.Histories[term.Row].RecentOutcomes < admissionThreshold)
                continue;
            rows[term.Row] = (short)model.Landscape.AddRow();
            if (squares.Length < model.Landscape.Rows.Length)
                Array.Resize(ref squares, Math.Min(2 * squares.Length, MaxRows * Cells));
        }
    }

    /// <summary>
    /// Learns an outcome to whose cells the landscape gave <paramref name="masses"/>, which are overwritten.
    /// </summary>
    public void Learn(
        in Observation outcome,
        in WinCurve<VectorKernel> curve,
        Span<float> masses,
        ReadOnlySpan<Term> terms
    )
    {
        Span<float> given = stackalloc float[Cells];
        MarkInterval(outcome, curve, given);
        TensorPrimitives.Multiply(given, masses, given);
        var inside = TensorPrimitives.Sum<float>(given);
        if (!(inside > 1e-20f))
            return;

        // The gradient in the logits is the mass, less the mass given the outcome.
        var gradient = masses;
        TensorPrimitives.MultiplyAdd(given, -1 / inside, masses, gradient);
        if (rates.Length != model.Table.Priors.Groups.Count)
            SetRates();
        var weight = (float)outcome.Weight;
        Descend(0, gradient, weight, Rate / 2);
        var rows = model.Table.LandscapeRows;
        foreach (ref readonly var term in terms)
        {
            if (rows[term.Row] > 0)
                Descend(rows[term.Row], gradient, weight * term.Curved, Rate * rates[table.Histories[term.Row].Group]);
        }
    }

    public void UpdateSpikes() => tally.WriteSpikes(model.Landscape.Cells);

    /// <summary>Moves the rows to the terms that are frequent now, and the edges to where prices are now.</summary>
    public void Rearrange()
    {
        SetRates();
        var cells = tally.BetterCells(model.Landscape.Cells);
        if (cells is null && model.Landscape.RowCount < MaxRows)
            return;
        var counts = Array.ConvertAll(table.Histories.ToArray(), history => history.RecentOutcomes);
        var wanted = MaxRows - (MaxRows / 16);
        admissionThreshold =
            counts.Length > wanted
                ? Math.Max(FewestOutcomes, counts.OrderDescending().ElementAt(wanted))
                : FewestOutcomes;

        // A row that is a little under the threshold stays, so that rows near it do not keep losing what they have
        // learned.
        var threshold = model.Landscape.RowCount < MaxRows ? 0 : 0.7f * admissionThreshold;
        var rows = model.Table.LandscapeRows.ToArray();
        var staying = 1 + rows.Where((place, row) => place > 0 && counts[row] >= threshold).Count();
        if (cells is not null || staying < MaxRows - (MaxRows / 64))
            CopyRows(cells ?? model.Landscape.Cells, stays: row => counts[row] >= threshold);
    }

    private static Span<Vector<float>> Lanes(Span<float> numbers) => MemoryMarshal.Cast<float, Vector<float>>(numbers);

    /// <summary>
    /// Each group learns in proportion to how far it moves prices, so one that is only noise adds little.
    /// </summary>
    private void SetRates()
    {
        const float LeastRate = 0.05f;
        const float GreatestRate = 2;
        const float KnotRate = 0.5f;
        var priors = model.Table.Priors;
        rates = new float[priors.Groups.Count];
        for (var group = 0; group < rates.Length; group++)
        {
            var variance = priors.Variances[group];
            float Of(PriceAxis axis) => variance[Heads.Location(axis)] + variance[Heads.LogSpread(axis)];

            // Log-odds count a third, as their first deviations are three times as wide.
            var deviation = MathF.Sqrt(Math.Max(Of(PriceAxis.Log), Of(PriceAxis.Markup) + (variance[Heads.Atom] / 9)));
            var rate = Math.Clamp(deviation / UsualDeviation, LeastRate, GreatestRate);

            // Several knots act on each outcome.
            rates[group] = ValueKnots.Has(TermKey.Field(priors.Groups.Keys[group])) ? KnotRate * rate : rate;
        }
    }

    /// <summary>Makes a new landscape, in which each cell starts from the old cell that held its edge.</summary>
    private void CopyRows(PriceCells cells, Func<int, bool> stays)
    {
        var old = model.Landscape;
        var oldSquares = squares;
        int[] sources = [0, .. cells.Edges.Skip(1).Select(old.Cells.CellOf)];
        model.Landscape = Landscape.Flat(cells, model.Encoder.Unit);
        squares = new float[oldSquares.Length];
        Copy(0, 0);
        var rows = model.Table.LandscapeRows;
        for (var row = 0; row < rows.Length; row++)
        {
            var from = rows[row];
            rows[row] = from > 0 && stays(row) ? (short)model.Landscape.AddRow() : default;
            if (rows[row] > 0)
                Copy(from, rows[row]);
        }

        void Copy(int from, int to)
        {
            if (ReferenceEquals(cells, old.Cells))
            {
                old.Row(from).CopyTo(model.Landscape.Row(to));
                oldSquares.AsSpan(from * Cells, Cells).CopyTo(squares.AsSpan(to * Cells));
                return;
            }

            for (var cell = 0; cell < Cells; cell++)
            {
                // A cell whose edge is new has all to learn.
                var isSame = cells.Edges[cell] == old.Cells.Edges[sources[cell]];
                model.Landscape.Row(to)[cell] = old.Row(from)[sources[cell]];
                squares[(to * Cells) + cell] = isSame ? oldSquares[(from * Cells) + sources[cell]] : 0;
            }
        }
    }

    private void Descend(int row, Span<float> gradient, float amount, float rate)
    {
        var gradients = Lanes(gradient);
        var logits = Lanes(model.Landscape.Row(row))[..gradients.Length];
        var history = Lanes(squares.AsSpan(row * Cells, Cells))[..gradients.Length];
        for (var lane = 0; lane < gradients.Length; lane++)
        {
            var step = gradients[lane] * amount;
            var total = Vector.MultiplyAddEstimate(step, step, history[lane]);
            logits[lane] -= step * rate / Vector.SquareRoot(total + new Vector<float>(InitialSquares));
            history[lane] = Vector.MinNative(total, new(GreatestSquares));
        }
    }

    /// <summary>Writes the share of each cell that lies in the outcome's interval.</summary>
    private void MarkInterval(in Observation outcome, in WinCurve<VectorKernel> curve, Span<float> shares)
    {
        var cells = model.Landscape.Cells;
        var bound = outcome.Won || outcome.IsExact ? outcome.Upper : outcome.Lower;
        var cell = bound > outcome.Auction.Floor ? cells.CellOf(bound) : 0;
        tally.Add(outcome, cells, cell);
        shares.Clear();
        if (outcome.IsExact)
        {
            shares[cell] = 1;
            return;
        }

        var under = cell == 0 ? 1 : curve.ShareUpTo(cell, bound);
        (outcome.Won ? shares[..cell] : shares[cell..]).Fill(1);
        shares[cell] = outcome.Won ? under : 1 - under;
    }
}
