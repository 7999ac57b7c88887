namespace BidOrleans.Evaluation.Logs;

/// <summary>A seeded reservoir sample of a log's rows, so that a fault shows wherever in the log it lies.</summary>
internal sealed class RowSample(int columns)
{
    private const int MaxCells = 200_000;
    private const int MaxRows = 10_000;

    private readonly int room = Math.Min(MaxRows, 1 + (MaxCells / Math.Max(1, columns)));
    private readonly List<SampledRow> kept = [];
    private SeededRandom draw = new(1);
    private long seen;

    public void Add(AuctionRow auction, long line)
    {
        var row = new SampledRow(seen++, line, auction);
        if (kept.Count < room)
            kept.Add(row);
        else if ((long)(draw.Next() * seen) is var place && place < room)
            kept[(int)place] = row;
    }

    public List<SampledRow> InOrder() => [.. kept.OrderBy(row => row.Number)];
}

/// <summary>A good row, with its number among those and its place in the table.</summary>
internal readonly record struct SampledRow(long Number, long Line, AuctionRow Auction);
