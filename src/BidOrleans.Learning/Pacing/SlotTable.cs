namespace BidOrleans.Learning.Pacing;

/// <summary>
/// A rate that comes round each day or each week, kept for each half hour of it. Each cell is a multiple of one level,
/// so that a change in the whole is learned within a day, and a table that another campaign has learned fits at once.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class SlotTable(int slots)
{
    /// <summary>The weight of a new round against those before it.</summary>
    private const double NewWeight = 0.4;

    /// <summary>The level is taken over about a day.</summary>
    private const double LevelKept = 1 - (1.0 / TrafficCurve.SlotsPerDay);

    [ProtoMember(1)]
    private double[] cells = [.. Enumerable.Repeat(double.NaN, slots)];

    [ProtoMember(2)]
    private Tallies tallies;

    /// <summary>Each is NaN until its half hour has been seen.</summary>
    public ReadOnlySpan<double> Cells => cells;

    public int KnownCells => cells.Count(cell => !double.IsNaN(cell));

    /// <summary>The half hour that is being counted.</summary>
    public int Slot => (int)(tallies.Slot % slots);

    /// <summary>What it has been counted over so far.</summary>
    public double SlotExposure => tallies.SlotExposure;

    public SlotTable Copy() => new(slots) { cells = [.. cells], tallies = tallies };

    /// <summary>Starts from other cells, which are <paramref name="shift"/> slots behind its own.</summary>
    public void Borrow(ReadOnlySpan<double> others, int shift)
    {
        for (var slot = 0; slot < slots; slot++)
            cells[(((slot + shift) % slots) + slots) % slots] = others[slot % others.Length];
        tallies.Amount = 0;
        tallies.Expected = 0;
    }

    /// <summary>The rate in a half hour of a given <paramref name="usual"/> multiple is this many times that.</summary>
    /// <param name="usual">The multiple that is expected of the present half hour.</param>
    public double Level(double usual)
    {
        var (amount, expected) = WithSlot(usual);
        return expected > 0 ? amount / expected : 0;
    }

    public void Add(double amount, double exposure)
    {
        tallies.SlotAmount += amount;
        tallies.SlotExposure += exposure;
    }

    public void Rescale(double factor)
    {
        tallies.Amount *= factor;
        tallies.SlotAmount *= factor;
    }

    /// <summary>Learns from the present half hour, of which <paramref name="usual"/> was expected.</summary>
    public void Learn(double usual)
    {
        var (amount, expected) = WithSlot(usual);
        var seen = amount > 0 ? tallies.SlotAmount / tallies.SlotExposure * expected / amount : 0;
        tallies.Amount = LevelKept * amount;
        tallies.Expected = amount > 0 ? LevelKept * expected : 0;
        ref var cell = ref cells[Slot];
        cell = double.IsNaN(cell) ? seen : double.Lerp(cell, seen, NewWeight);
    }

    public void MoveTo(int slot)
    {
        tallies.Slot = (uint)slot;
        tallies.SlotAmount = 0;
        tallies.SlotExposure = 0;
    }

    /// <summary>A half hour that has never been seen says nothing of the level, unless it is the first.</summary>
    private (double Amount, double Expected) WithSlot(double usual)
    {
        var isNew = double.IsNaN(cells[Slot]) && tallies.Amount > 0;
        var expected = isNew ? tallies.SlotAmount * tallies.Expected / tallies.Amount : usual * tallies.SlotExposure;
        return (tallies.Amount + tallies.SlotAmount, tallies.Expected + expected);
    }

    [ProtoAfterDeserialization]
    public void Check()
    {
        if (cells.Length != slots)
            throw new InvalidDataException("The traffic curve has the wrong length.");
    }

    [ProtoContract]
    private record struct Tallies(
        [property: ProtoMember(1)] double Amount,
        [property: ProtoMember(2)] double Expected,
        [property: ProtoMember(3)] double SlotAmount,
        [property: ProtoMember(4)] double SlotExposure,
        [property: ProtoMember(5)] uint Slot
    );
}
