namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Brings one campaign or market to today's format, from a store or an export alike. Its old batches are booked by
/// today's rules and become copies, and a last copy brings the books, just as in a restored log.
/// </summary>
internal sealed class CampaignMigration
{
    private readonly CampaignArchive archive;

    /// <summary>Format 1 did not say what a record overrode, so its losses are remembered here.</summary>
    private readonly Dictionary<ulong, OutcomeKind> losses = [];

    private readonly ModelRefit? refit;
    private Books books = new();
    private LogBatch? last;

    /// <param name="old">The campaign's state, with the bytes of its serving model and its checkpoint.</param>
    public CampaignMigration(CampaignArchive old)
    {
        var state = old.State;
        archive = new(
            state with
            {
                Format = StoredFormat.Current,
                FormatOneTimes = state.Format == 1 ? state.Settings.Times : state.FormatOneTimes,
                Pacing = state.Pacing is { } pacing
                    ? pacing with
                    {
                        Pacer = PacerMigration.Upgrade(pacing.Pacer),
                    }
                    : null,
                Curve = state.Curve is { } curve
                    ? curve with
                    {
                        Traffic = PacerMigration.UpgradeCurve(curve.Traffic),
                    }
                    : null,
                Resting = null,
                Outages = [],
            },
            old.Snapshot is null ? null : ModelMigration.Upgrade(old.Snapshot),
            old.Checkpoint is null ? null : ModelMigration.Upgrade(old.Checkpoint)
        );
        refit = old.Snapshot is not null && archive.Snapshot is null ? new(archive.State) : null;
    }

    /// <summary>Takes the old batches in their order.</summary>
    public LogBatch Copy(OldBatch old)
    {
        var batch = old.Batch with { Records = old.Batch.Records.ConvertAll(Complete), Horizons = HorizonsOf(old) };
        books.Apply(batch);

        if (old.Books.Length > 0)
            books = OldBooks.Read(old.Books, batch.Totals, books.Accounts.Notices);

        refit?.Add(batch);
        last = batch.ToCopy().Headers();
        return batch.ToCopy();
    }

    /// <summary>The batch that ends the new log, or null if the old one was empty.</summary>
    public LogBatch? CopyBooks()
    {
        if (last is null)
            return null;

        books = OldBooks.BringForward(books, last.Totals);
        books.Audit(books.Accounts.Totals.Sum);
        return last with { Books = books, Totals = books.Accounts.Totals.Sum };
    }

    /// <summary>The campaign and its models, once all its batches have been taken.</summary>
    public CampaignArchive Finish() => refit?.Run() ?? archive;

    private Horizons HorizonsOf(OldBatch old)
    {
        var firstExpiry =
            old.ExpiredBefore == 0 ? 0 : Completed(new IssuedBid { Time = old.ExpiredBefore }).Deadlines.ExpiresAt;
        return old.Batch.Horizons.RaisedTo(last?.Horizons ?? default).RaisedTo(new() { Wins = firstExpiry });
    }

    private IssuedBid Completed(in IssuedBid bid) => TicketMigration.Complete(bid, archive.State);

    private LogRecord Complete(LogRecord record)
    {
        var (bid, revision) = (record.Issued, record.Revision);
        if (bid.Time > 0 && bid.Deadlines == default)
        {
            bid = bid with { Deadlines = Completed(bid).Deadlines };
            revision = revision with
            {
                Before = revision.Overrides ? losses.GetValueOrDefault(bid.BidId, OutcomeKind.Silence) : null,
            };
            if (record.Kind is OutcomeKind.Loss or OutcomeKind.OtherLoss)
                losses[bid.BidId] = record.Kind;
        }

        // A silent bid of format 1 becomes a tracked one that was sampled.
        if (!bid.IsSilenceTracked && (record.Kind == OutcomeKind.Silence || revision.Before == OutcomeKind.Silence))
            (bid, revision) = (bid with { IsSilenceTracked = true, IsSampled = true }, revision with { Before = null });

        // Format 1 did not keep a price that contradicted its outcome. Any other that does so will serve.
        var heard = record.Heard;
        if (heard.IsContradicted && double.IsNaN(heard.MinToWin))
            heard = heard with { MinToWin = record.Kind == OutcomeKind.Win ? 2 * bid.Auction.Value : record.Bid / 2 };
        return new(bid) { Heard = heard, Revision = revision };
    }
}
