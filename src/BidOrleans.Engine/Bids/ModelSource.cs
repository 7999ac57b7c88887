namespace BidOrleans.Engine.Bids;

/// <summary>Loads what a campaign is serving: its view, and its snapshot if that has changed.</summary>
internal sealed class ModelSource(Surroundings silo)
{
    /// <summary>
    /// A snapshot is deleted once the next is published, which can happen between asking and reading.
    /// </summary>
    private const int Attempts = 3;

    private static readonly TimeSpan RepairTime = TimeSpan.FromSeconds(10);

    private readonly ViewSource views = new(silo);

    /// <summary>Null if there is no such campaign.</summary>
    public async Task<ServedCampaign?> LoadAsync(string campaign, ServedCampaign? held, bool urgent)
    {
        for (var attempt = 1; ; attempt++)
        {
            if (await views.GetAsync(campaign, urgent) is not { } view)
                return null;
            if (held?.View.Incarnation != view.Incarnation)
                held = null;
            if (view.Revision <= held?.View.Revision)
                return held;
            if (await ReadModelAsync(campaign, view, held) is { } model)
                return new(campaign, view, model);
            if (attempt == Attempts)
                await AskForRepairAsync(campaign, view.Model!.File);
            if (attempt > Attempts)
                return new(campaign, view, held?.Model ?? WarmupOf(view));
        }
    }

    private static ServedModel WarmupOf(CampaignView view) =>
        new(Info: null, view.Settings.CreatePolicy().Warmup, Bytes: 0);

    /// <summary>Null if the snapshot is missing or damaged.</summary>
    private async Task<ServedModel?> ReadModelAsync(string campaign, CampaignView view, ServedCampaign? held)
    {
        if (view.Model is null)
            return WarmupOf(view);
        if (view.Model.File == held?.Model.Info?.File)
            return new(view.Model, held.Model.Snapshot, held.Model.Bytes);
        try
        {
            var bytes = await new ModelFiles(silo, campaign, view.Incarnation).ReadAsync(view.Model.File);
            return bytes is null ? null : new(view.Model, ModelCodec.DecodeSnapshot(bytes), bytes.Length);
        }
        catch (InvalidDataException)
        {
            return null;
        }
        catch (StoreException failure)
        {
            throw new BidOrleansException(Refusal.Unavailable, failure.Message);
        }
    }

    /// <summary>
    /// The campaign warns of the damage until a fit has replaced the model, which usually takes a moment.
    /// </summary>
    private async Task AskForRepairAsync(string campaign, string file)
    {
        silo.Logger.Warned(campaign, "Its model is missing or damaged, and is being fitted again.");
        await RepairAsync().SettledWithin(RepairTime, silo.Time);

        async Task RepairAsync()
        {
            await silo.Peers.ModelOwner(campaign).ReportDamagedModelAsync(file);
            await silo.Peers.Trainer(campaign).CatchUpAsync();
        }
    }
}
