using BidOrleans.Learning.Pacing;
using BidOrleans.Learning.Watching;

namespace BidOrleans.Journal;

/// <summary>
/// What a campaign sums from its whole log, besides the totals in each batch. Checkpoints and exports carry it whole.
/// </summary>
internal sealed class Books
{
    public BudgetBook Budget { get; } = new();

    public HoldoutBook Holdout { get; private set; } = new();

    public WinWatch Watch { get; } = new();

    public UnbilledBook Unbilled { get; } = new();

    public AdjustmentBook Adjustments { get; } = new();

    public DayBook Days { get; } = new();

    /// <exception cref="InvalidDataException">The bytes are not books.</exception>
    public static Books Decode(byte[] bytes)
    {
        var books = new Books();
        using var reader = new BinaryReader(new MemoryStream(bytes));
        books.Budget.Read(reader);
        books.Holdout = HoldoutBook.Decode(reader.ReadArray<byte>());
        // Before format 4, they end here.
        if (reader.BaseStream.Position == bytes.Length)
            return books;
        books.Watch.Read(reader);
        books.Adjustments.Read(reader);
        books.Watch.CoverUntil(books.Adjustments.SettledTo);
        books.Unbilled.Read(reader);
        // Before format 5, they end here.
        if (reader.BaseStream.Position == bytes.Length)
            return books;
        books.Budget.ReadPacing(reader);
        books.Days.Read(reader);
        return books;
    }

    public byte[] Encode()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Budget.Write(writer);
        writer.WriteArray<byte>(Holdout.Encode());
        Watch.Write(writer);
        Adjustments.Write(writer);
        Unbilled.Write(writer);
        Budget.WritePacing(writer);
        Days.Write(writer);
        return bytes.ToArray();
    }

    /// <summary>Takes all of a batch but its records, which follow one by one.</summary>
    public void Open(LogBatch batch)
    {
        if (batch.Marks.HoldoutSince != Holdout.Since)
        {
            Holdout = HoldoutBook.From(batch.Marks.HoldoutSince);
            Budget.HoldoutExcess = new();
        }

        BudgetFeed.Open(Budget, batch);
        Days.Open(batch);
        if (batch.HoldoutAuctions.Length > 0)
            Holdout.Add(HoldoutBook.Decode(batch.HoldoutAuctions));
        WatchFeed.Tell(Watch, batch, Unbilled);
        if (batch.BillsDueBy > 0)
            Unbilled.CloseUntil(batch.BillsDueBy, (time, exchange, wins) => Release(batch, time, exchange, wins));
        if (batch.Adjustment is { } adjustment)
            Adjust(adjustment);
    }

    /// <summary>For the record of a live bid.</summary>
    public void Add(LogBatch batch, in LogRecord record)
    {
        Days.Add(record);
        if (record.Kind == OutcomeKind.Silence)
            return;
        Holdout.AddOutcome(record);
        Unbilled.Add(record);
        BudgetFeed.Add(Budget, batch, record);
    }

    private void Release(LogBatch batch, long bidTime, int exchange, Returns wins)
    {
        BudgetFeed.Release(Budget, batch, bidTime, wins);
        Days.Release(bidTime, exchange, wins);
    }

    private void Adjust(Adjustment adjustment)
    {
        var time = AdjustmentBook.TimeOf(adjustment);
        Adjustments.Add(adjustment);
        Budget.Spend.Add(time, adjustment.Amount);
        Days.Adjust(time, adjustment.Amount);
        if (adjustment.Settles)
        {
            Watch.Settle(time, since =>
                Adjustments.Kept.Where(kept => AdjustmentBook.TimeOf(kept) >= since).Sum(kept => kept.Amount)
            );
        }
    }
}

/// <summary>
/// Times that a batch's effect on the <see cref="Books"/> depends on, in Unix milliseconds. Stored as they lie in
/// memory.
/// </summary>
/// <param name="FlightStart">The budget's start, or 0.</param>
/// <param name="LapsedBy">Leases that lapsed by this are forgotten.</param>
/// <param name="HoldoutSince">When the holdout's comparison began.</param>
internal readonly record struct Marks(long FlightStart, long LapsedBy, long HoldoutSince);

/// <summary>More of the same, since format 5.</summary>
/// <param name="TargetSince">When the target return was last changed.</param>
/// <param name="HoldoutShare">The share of the money that a holdout is to get.</param>
internal readonly record struct PacingMarks(long TargetSince, double HoldoutShare);
