namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Fits a campaign again, from the outcomes that its last fit had read. Format 1 had a kind of model for <c>auto</c>
/// that cannot be converted. The new one takes its version.
/// </summary>
internal sealed class ModelRefit(CampaignState state)
{
    private readonly List<(long Number, LogRecord Record)> outcomes = [];
    private readonly Dictionary<ulong, KnownOutcome> updates = [];

    public void Add(LogBatch batch)
    {
        var number = batch.FirstOrdinal();
        foreach (var record in batch.Records)
        {
            if (record.Revision.Overrides)
                updates[record.Issued.BidId] = KnownOutcome.Of(record);
            else if (number++ < state.Fitted)
                outcomes.Add((number - 1, record));
        }
    }

    public CampaignArchive Run()
    {
        var policy = state.Settings.CreatePolicy();
        var window = new FitWindow();
        var from = policy.FitRange(fitted: 0, state.Fitted).From;
        foreach (var (number, logged) in outcomes.Where(outcome => outcome.Number >= from))
        {
            var record = updates.TryGetValue(logged.Issued.BidId, out var update) ? logged.With(update) : logged;
            if (record.Teaches)
                window.Add(number, record.ToObservation());
        }

        var fit = policy.Fit(window.ToInput(fitted: 0, policy.Warmup, checkpoint: null));
        return new(
            state with
            {
                Model = fit.Snapshot is null ? null : state.Model! with { Description = fit.Snapshot.Description },
            },
            fit.Snapshot is null ? null : ModelCodec.Encode(fit.Snapshot),
            fit.Checkpoint is null ? null : ModelCodec.Encode(fit.Checkpoint)
        );
    }
}
