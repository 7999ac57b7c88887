namespace BidOrleans.Engine.Campaigns;

/// <summary>A campaign's side of export and restore. The log itself moves through the <see cref="Archive"/>.</summary>
internal sealed class CampaignArchiver(
    CampaignStore campaign,
    MarketMembership membership,
    ChangeRecord changes,
    Surroundings silo
)
{
    /// <summary>The log is kept whole for this long after an export begins.</summary>
    private static readonly TimeSpan ExportTime = TimeSpan.FromMinutes(10);

    public static BidOrleansException AlreadyExists(string campaign) =>
        new(Refusal.Conflict, $"Campaign '{campaign}' already exists. Restore under another id, or delete it first.");

    public static BidOrleansException RestoredTwice(string campaign) =>
        new(
            Refusal.Conflict,
            $"Campaign '{campaign}' is being restored by another request. Try again when it has ended."
        );

    /// <summary>
    /// A member of a market is exported with a copy of the market's model, and with its own outcomes alone.
    /// </summary>
    public async Task<CampaignArchive> ExportAsync()
    {
        campaign.HoldTrims(ExportTime);
        var archive = await campaign.ChangeAsync(async () =>
        {
            var state = campaign.State;
            var model = await membership.ServingModelAsync(state);
            var checkpoint = await campaign.Files.ReadAsync(state.Checkpoint);
            return new CampaignArchive(
                state with
                {
                    Model = model?.Info,
                    VersionBase = 0,
                    KeptModels = [],
                    Resting = null,
                    ExportedTickets = new(
                        silo.Keys!.IdAt(0),
                        silo.Clock.Now + (long)(1000 * state.Settings.FeedbackWindowSeconds)
                    ),
                },
                model?.Snapshot,
                checkpoint is not null && ModelCodec.IsWhole(checkpoint) ? checkpoint : null
            );
        });
        await campaign.UseLedgerAsync(async ledger =>
        {
            await ledger.RefreshAsync();
            return true;
        });
        return await campaign.UseLedgerAsync(async ledger =>
            archive with
            {
                State = archive.State with { Imports = ledger.State.Imports },
                LogStart = ledger.State.Index.Start.Position,
                LogEnd = ledger.State.End,
                Books = Codec.Encode(ledger.State.Books),
                OutcomeFiles = await ledger.WriteOutcomeFilesAsync(),
            }
        );
    }

    public Task BeginRestoreAsync(long incarnation) =>
        campaign.ChangeAsync(async () =>
        {
            if (campaign.Current is not null)
                throw AlreadyExists(campaign.Id);
            await campaign.Catalog.ClearAsync(incarnation);
            await campaign.Catalog.EnterAsync(incarnation);
        });

    public Task AbandonRestoreAsync(long incarnation) =>
        campaign.ChangeAsync(() =>
            campaign.Current?.Incarnation == incarnation ? Task.CompletedTask : campaign.Catalog.ClearAsync(incarnation)
        );

    public Task RestoreAsync(CampaignArchive archive, string? key) =>
        campaign.ChangeAsync(async () =>
        {
            if (campaign.Current is not null)
                throw AlreadyExists(campaign.Id);
            var files = campaign.FilesOf(archive.State.Incarnation);
            if (((await silo.Store.ReadLastAsync(files.Folder))?.Next ?? 0) != archive.LogEnd)
                throw RestoredTwice(campaign.Id);
            var change = new Change("restore", key, Before: null, archive.State.Settings);
            await changes.MakeAsync(change, () => CreateAsync(archive, files));
        });

    private async Task CreateAsync(CampaignArchive archive, ModelFiles files)
    {
        // A silo may still hold a later revision of this campaign, from before it was deleted.
        var state = archive.State with { Revision = silo.Clock.UtcNow.UtcTicks, KeptModels = [], Resting = null };
        var model = archive is { State.Model: { } info, Snapshot: { } snapshot } ? new ModelCopy(info, snapshot) : null;
        if (state.Settings.Market is not null)
        {
            await campaign.CreateAsync((await membership.JoinAsync(state, model)).State);
            return;
        }

        await campaign.CreateAsync(
            state with
            {
                Model = model is null ? null : await files.KeepAsync(model, state.Fitted),
                Checkpoint = archive.Checkpoint is null
                    ? null
                    : await files.WriteAsync(state.Fitted, "checkpoint", archive.Checkpoint),
            }
        );
    }
}
