from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("planning", "0006_streets_and_travel_sources")]

    operations = [
        migrations.AddField(
            model_name="run",
            name="fresh",
            field=models.BooleanField(default=False, help_text="It ignores the plans found before."),
        ),
    ]
