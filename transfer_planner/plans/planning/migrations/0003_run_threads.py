from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("planning", "0002_snapshot_variants")]

    operations = [
        migrations.AddField(
            model_name="run",
            name="threads",
            field=models.PositiveSmallIntegerField(help_text="Empty leaves it to the worker.", null=True),
        ),
    ]
